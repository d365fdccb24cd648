package rowset_test

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"reflect"
	"strings"
	"testing"

	"github.com/offramp/offramp/internal/testenv"
	"github.com/offramp/offramp/rowset"
)

func write(out io.Writer, schema *rowset.Schema, rows []*rowset.Row) error {
	w, err := rowset.NewWriter(out, schema)
	if err != nil {
		return err
	}
	for _, row := range rows {
		if err := w.Write(row); err != nil {
			return err
		}
	}
	return w.Close()
}

func roundTrip(t *testing.T, doc string) (before, after *rowset.Schema, written string) {
	t.Helper()
	r, rows, err := readAll(doc, true)
	var out bytes.Buffer
	if err == nil {
		err = write(&out, r.Schema(), rows)
	}
	if err != nil {
		t.Fatal(err)
	}
	var want []string
	for _, row := range rows {
		if want = append(want, spellRow(row)); strings.Contains(spellRow(row), "|!") {
			t.Errorf("a value does not fit: %s", spellRow(row))
		}
	}
	again, _ := wantRows(t, out.String(), true, want...)
	return r.Schema(), again.Schema(), out.String()
}

func TestRoundTrip(t *testing.T) {
	roundTrip(t, document(pendingColumns, pendingRows))
	roundTrip(t, document(shapeColumns, shapeRows))
}

func TestRealRowsetsSurvive(t *testing.T) {
	xmllint := testenv.Program(t, "xmllint")
	for _, path := range testenv.CorpusFiles(t, "rowsets/*.xml") {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		before, after, written := roundTrip(t, string(data))
		if !reflect.DeepEqual(before, after) {
			t.Errorf("%s: the schema changed:\n%+v\n%+v", path, before, after)
		}
		count := func(doc string) string {
			cmd := exec.CommandContext(t.Context(), xmllint, "--xpath", "count(/*/*[2]//*[@*])", "-")
			cmd.Stdin = strings.NewReader(doc)
			out, err := cmd.Output()
			if err != nil {
				t.Fatalf("%s: xmllint: %v", path, err)
			}
			return string(out)
		}
		if !strings.Contains(written, "<rs:update>") && count(written) != count(string(data)) {
			t.Errorf("%s: xmllint counts other rows", path)
		}
	}
}

func TestAnyColumnNameIsWritten(t *testing.T) {
	names := []string{"Order Id", "c0", "a", "a", "xmlns", "'><", "1", "产品", ""}
	schema, row := &rowset.Schema{}, &rowset.Row{}
	for _, name := range names {
		schema.Columns, row.Values = append(schema.Columns, rowset.Column{Name: name}), append(row.Values, rowset.Text(name))
	}
	var out bytes.Buffer
	if err := write(&out, schema, []*rowset.Row{row}); err != nil {
		t.Fatal(err)
	}
	r, _ := wantRows(t, out.String(), false, strings.Join(names, "|"))
	for i, c := range r.Schema().Columns {
		if c.Name != names[i] {
			t.Errorf("%q became %q", names[i], c.Name)
		}
	}
}

func TestWriterRefusesAValueOfAnotherType(t *testing.T) {
	schema := &rowset.Schema{Columns: []rowset.Column{{Name: "n", Type: "ui1"}}}
	if err := write(io.Discard, schema, []*rowset.Row{{Values: []rowset.Value{rowset.Text("300")}}}); err == nil {
		t.Error("300 was written as a ui1")
	}
}
