// Turns an ADO rowset into CSV with pugixml: rowset IN.xml OUT.csv
#include <cstdio>
#include <cstring>
#include <string>
#include <vector>

#include <pugixml.hpp>

struct Column {
	const char *name;
	bool boolean;
};

static void append_field(std::string &out, const char *text) {
	if (!std::strpbrk(text, ",\"\r\n")) {
		out += text;
		return;
	}
	out += '"';
	for (; *text; text++) {
		if (*text == '"') out += '"';
		out += *text;
	}
	out += '"';
}

int main(int argc, char **argv) {
	pugi::xml_document doc;
	if (argc != 3 || !doc.load_file(argv[1])) return 1;
	std::FILE *file = std::fopen(argv[2], "wb");
	if (!file) return 1;

	std::vector<Column> columns;
	std::string out;
	for (auto column : doc.first_child().child("s:Schema").child("s:ElementType").children("s:AttributeType")) {
		if (!columns.empty()) out += ',';
		columns.push_back({column.attribute("name").value(), !std::strcmp(column.child("s:datatype").attribute("dt:type").value(), "boolean")});
		append_field(out, columns.back().name);
	}
	out += "\r\n";
	for (auto row : doc.first_child().child("rs:data").children("z:row")) {
		pugi::xml_attribute hint;
		for (const auto &column : columns) {
			if (&column != &columns.front()) out += ',';
			auto value = row.attribute(column.name, hint);
			if (value && column.boolean) {
				out += value.as_bool() ? "true" : "false";
			} else {
				append_field(out, value.value());
			}
		}
		out += "\r\n";
		if (out.size() > 1 << 16) {
			std::fwrite(out.data(), 1, out.size(), file);
			out.clear();
		}
	}
	std::fwrite(out.data(), 1, out.size(), file);
	return std::fclose(file) != 0;
}
