package odc

import (
	"html"
	"io"
	"strconv"

	"github.com/offramp/offramp/internal/xml/tree"
)

// Write writes the file in UTF-8.
func Write(w io.Writer, f *File) error {
	x := &tree.Writer{Prefix: "o:", Indent: " "}
	x.Raw(`<html xmlns:o="` + officeNamespace + `" xmlns="` + htmlNamespace + `">` + "\r\n<head>\r\n" +
		`<meta http-equiv=Content-Type content="text/x-ms-odc; charset=utf-8">` + "\r\n")
	for _, meta := range [][2]string{{"ProgId", f.ProgID}, {"SourceType", f.SourceType}, {"Catalog", f.Catalog}, {"Schema", f.Schema}, {"Table", f.Table}} {
		if meta[1] != "" {
			x.Raw("<meta name=" + meta[0] + ` content="` + html.EscapeString(meta[1]) + `">` + "\r\n")
		}
	}
	x.Raw("<title>" + html.EscapeString(f.Title) + "</title>\r\n<xml id=docprops>")
	x.Open("DocumentProperties", "xmlns:o", officeNamespace, "xmlns", htmlNamespace)
	x.Optional("Description", f.Description)
	x.Optional("Name", f.Name)
	x.Optional("Keywords", f.Keywords)
	x.Close()
	x.Raw("</xml>")
	if len(f.Connections) > 0 || f.PowerQuery != nil {
		f.writeData(x)
	}
	x.Raw("\r\n</head>\r\n</html>\r\n")
	_, err := w.Write(x.Bytes())
	return err
}

func (f *File) writeData(x *tree.Writer) {
	x.Prefix = "odc:"
	x.Raw("<xml id=msodc>")
	x.Open("OfficeDataConnection", "xmlns:odc", namespace, "xmlns", htmlNamespace)
	x.Optional("SourceFile", f.SourceFile)
	for _, c := range f.Connections {
		c.write(x, "Connection")
	}
	if f.PowerQuery != nil {
		f.PowerQuery.write(x, "PowerQueryConnection")
	}
	x.Optional("PowerQueryMashupData", f.Mashup)
	x.Close()
	x.Raw("</xml>")
}

func (c *Connection) write(x *tree.Writer, element string) {
	x.Open(element, "odc:Type", c.Type)
	x.Leaf("ConnectionString", c.ConnectionString)
	x.Optional("CommandType", c.CommandType)
	for _, p := range c.Parameters {
		x.Open("Parameter")
		x.Leaf("Name", p.Name)
		x.Leaf("DataType", strconv.Itoa(p.DataType))
		x.Close()
	}
	x.Optional("CommandText", c.CommandText)
	x.Optional("SSOApplicationID", c.SSOApplicationID)
	x.Optional("CredentialsMethod", c.CredentialsMethod)
	if c.AlwaysUseConnectionFile {
		x.Leaf("AlwaysUseConnectionFile", "")
	}
	x.Optional("Culture", c.Culture)
	x.Close()
}
