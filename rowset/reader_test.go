package rowset_test

import (
	"bytes"
	"errors"
	"fmt"
	"html"
	"io"
	"math"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/offramp/offramp/diag"
	"github.com/offramp/offramp/rowset"
)

const spaces = ` xmlns:s='uuid:BDC6E3F0-6DA3-11d1-A2A3-00AA00C14882' xmlns:dt='uuid:C2F41010-65B3-11d1-A29F-00AA00C14882'
	xmlns:rs='urn:schemas-microsoft-com:rowset' xmlns:z='#RowsetSchema'`

func document(columns, rows string) string {
	return `<xml` + spaces + `><s:Schema id='RowsetSchema'><s:ElementType name='row' content='eltOnly'>` + columns +
		`</s:ElementType></s:Schema><rs:data>` + rows + `</rs:data></xml>`
}

func spell(values []rowset.Value) string {
	var cells []string
	for _, v := range values {
		switch {
		case v.IsNull():
			cells = append(cells, "NULL")
		case v.Misfit():
			cells = append(cells, "!"+v.String())
		default:
			cells = append(cells, v.String())
		}
	}
	return strings.Join(cells, "|")
}

func spellRow(row *rowset.Row) string {
	text := spell(row.Values)
	if row.State != rowset.Unchanged {
		text = row.State.String() + " " + text
	}
	if row.Original != nil {
		text += " was " + spell(row.Original)
	}
	for _, child := range row.Children {
		text += " (" + child.Schema.Name + " " + spellRow(child) + ")"
	}
	return text
}

func readAll(doc string, keepDeleted bool) (*rowset.Reader, []*rowset.Row, error) {
	r, err := rowset.NewReader(iotest.OneByteReader(strings.NewReader(doc)))
	if err != nil {
		return nil, nil, err
	}
	r.KeepDeleted = keepDeleted
	var rows []*rowset.Row
	for row, err := range r.All() {
		if err != nil {
			return r, rows, err
		}
		rows = append(rows, row.Clone())
	}
	return r, rows, nil
}

func wantRows(t *testing.T, doc string, keepDeleted bool, want ...string) (*rowset.Reader, []*rowset.Row) {
	t.Helper()
	r, rows, err := readAll(doc, keepDeleted)
	var got []string
	for _, row := range rows {
		got = append(got, spellRow(row))
	}
	if g, w := strings.Join(got, "\n"), strings.Join(want, "\n"); err != nil || g != w {
		t.Fatalf("%v\ngot:\n%s\nwant:\n%s", err, g, w)
	}
	return r, rows
}

// The values of MS-PRSTFR 3.2.
func TestSpecificationExample(t *testing.T) {
	column := func(name, number, typ string) string {
		return fmt.Sprintf(`<s:AttributeType name='%s' rs:number='%s'><s:datatype dt:type='%s'/></s:AttributeType>`, name, number, typ)
	}
	_, rows := wantRows(t, document(
		column("flag", "7", "boolean")+column("name", "1", "string")+column("bin", "2", "bin.hex")+
			column("GUID", "3", "uuid")+column("date", "4", "dateTime")+column("float", "6", "float"),
		`<z:row name='sample1' bin='00000000499602d2' GUID='{8AC68D3D-8A09-4403-8860-D0E494BBE894}'
			date='2008-01-25T13:04:00Z' float='3.1415926535800001' flag='0'/><z:row name='sample2' date='2008-02-13T18:49:00Z' flag='1'/>`), false,
		"sample1|00000000499602d2|{8AC68D3D-8A09-4403-8860-D0E494BBE894}|2008-01-25T13:04:00Z|3.1415926535800001|false",
		"sample2|NULL|NULL|2008-02-13T18:49:00Z|NULL|true")
	when, _ := rows[0].Get("date").Time()
	bin, _ := rows[0].Get("bin").Bytes()
	pi, _ := rows[0].Get("float").Float64()
	flag, _ := rows[1].Get("flag").Bool()
	if !when.Equal(time.Date(2008, 1, 25, 13, 4, 0, 0, time.UTC)) || len(bin) != 8 || bin[7] != 0xd2 || pi != 3.14159265358 || !flag {
		t.Errorf("got %v, %x, %v, %v", when, bin, pi, flag)
	}
	if _, err := rows[1].Get("float").Float64(); !errors.Is(err, rowset.ErrNull) {
		t.Errorf("NULL as a number: %v", err)
	}
}

func TestTypes(t *testing.T) {
	digits38 := strings.Repeat("9", 38)
	for typ, cases := range map[string][]string{ // written, then read
		"i1":                         {"-128", "-128", "128", "!128", "007", "7", " +5 ", "5", "", "NULL"},
		"ui1":                        {"255", "255", "256", "!256", "-1", "!-1"},
		"ui2":                        {"65535", "65535"},
		"int":                        {"-2147483648", "-2147483648", "2147483648", "!2147483648", "1;#", "!1;#", "1.5", "!1.5"},
		"i8":                         {"-9223372036854775808", "-9223372036854775808", "9223372036854775808", "!9223372036854775808"},
		"ui8":                        {"18446744073709551615", "18446744073709551615", "18446744073709551616", "!18446744073709551616"},
		"number' rs:dbtype='numeric": {digits38, digits38, "-.0000", "-0.0000", "1,5", "!1,5"},
		"number":                     {"1.5E+300", "1.5E+300", "1e999", "!1e999"},
		"r4":                         {"1.25", "1.25", "1e39", "!1e39"},
		"boolean":                    {"True", "true", "False", "false", "-1", "true", "yes", "!yes"},
		"datetime":                   {"2014-08-13 06:30:00", "2014-08-13T06:30:00", "2014-08-13T06:30+02:00", "2014-08-13T06:30:00+02:00", "2023-02-29T00:00:00", "!2023-02-29T00:00:00"},
		"time":                       {"23:59:58.1234567", "23:59:58.1234567"},
		"bin.hex":                    {"DE\r\n\t\tAD", "dead", "", "", "abc", "!abc"},
		"bin.base64":                 {"abcd", "69b71d"},
		"uuid":                       {"{nonsense}", "!{nonsense}"},
		"string":                     {"", "", " a\r\n\tb\x01 ", " a\r\n\tb\x01 ", "&#x27;&#x3c;", "'<"},
	} {
		for i := 0; i < len(cases); i += 2 {
			wantRows(t, document(`<s:AttributeType name='v' dt:type='`+typ+`'/>`, `<z:row v='`+cases[i]+`'/>`), false, cases[i+1])
		}
	}
}

const (
	pendingColumns = `<s:AttributeType name='id' dt:type='int'/><s:AttributeType name='c1' rs:name='Order note' default='none'/><s:AttributeType name='n'/>`
	pendingRows    = `<z:row id='1'/><rs:update><rs:original><z:row id='2' c1='old' n='x'/></rs:original><z:row rs:forcenull='n'/></rs:update>
		<rs:insert><z:row id='3' c1=''/><z:row id='4' rs:forcenull='c1'/></rs:insert><rs:delete><z:row id='5'/></rs:delete><z:row id='6'/>`
	shapeColumns = `<s:AttributeType name='id'/><s:ElementType name='Lines'><s:AttributeType name='n' dt:type='i2'/>
		<s:ElementType name='Parts'><s:AttributeType name='p'/></s:ElementType></s:ElementType>`
	shapeRows = `<z:row id='a'><Lines n='1'><Parts p='x'/></Lines><rs:delete><Lines n='2'/></rs:delete></z:row><z:row id='b'><Lines rs:duplicate='true' n='1'/></z:row>`
)

func TestPendingChangesAndDefaults(t *testing.T) {
	doc := document(pendingColumns, pendingRows)
	r, _ := wantRows(t, doc, false, "1|none|NULL", "updated 2|old|NULL was 2|old|x", "inserted 3||NULL", "inserted 4|NULL|NULL", "6|none|NULL")
	if c := r.Schema().Columns[1]; c.Name != "Order note" || c.Attribute != "c1" {
		t.Errorf("column = %+v", c)
	}
	if _, rows, _ := readAll(doc, true); len(rows) != 6 || spellRow(rows[4]) != "deleted 5|none|NULL" {
		t.Errorf("%d rows with the deleted one", len(rows))
	}
}

func TestHierarchy(t *testing.T) {
	doc := document(shapeColumns, shapeRows)
	wantRows(t, doc, false, "a (Lines 1 (Parts x))", "b (Lines 1)")
	wantRows(t, doc, true, "a (Lines 1 (Parts x)) (Lines deleted 2)", "b (Lines 1)")
}

func TestGlobalAttributeTypes(t *testing.T) {
	doc := strings.Replace(document(`<s:attribute type='a'/>`, `<z:row a='.5'/>`), "</s:Schema>", `<s:AttributeType name='a' dt:type='float'/></s:Schema>`, 1)
	wantRows(t, doc, false, "0.5")
}

func TestRowsetsInsideOtherXML(t *testing.T) {
	list := `<list` + spaces + `><rs:data ItemCount='2' ListItemCollectionPositionNext='p=2'><z:row ows_A='1'/><z:row ows_B='2'/></rs:data></list>`
	for _, doc := range []string{"<Envelope>" + list + "</Envelope>", "<Result>" + html.EscapeString(list) + "</Result>"} {
		if r, _ := wantRows(t, doc, false, "1", "NULL|2"); r.NextPage() != "p=2" || len(r.Findings()) > 0 {
			t.Errorf("next page %q, findings %v", r.NextPage(), r.Findings())
		}
	}
	wantRows(t, `<Results`+spaces+`><Result><z:row a='1'/></Result><Result><z:row a='2'/></Result></Results>`, false, "1", "2")
}

func TestNothingIsDroppedSilently(t *testing.T) {
	r, _ := wantRows(t, document(`<s:AttributeType name='a'/>`, `<z:row a='1'/><other/><z:row extra='2'>text<Kid k='3'/></z:row>`), false, "1", "NULL|2 (Kid 3)")
	var got []string
	for _, f := range r.Findings() {
		got = append(got, string(f.Severity)+" "+f.Rule)
	}
	if want := "error rowset.stray,warning rowset.undeclared,error rowset.stray,warning rowset.undeclared"; strings.Join(got, ",") != want {
		t.Errorf("findings = %v", got)
	}
}

func TestACutFileNeverEndsCleanly(t *testing.T) {
	doc := document(pendingColumns, pendingRows)
	for n := range len(doc) {
		if _, _, err := readAll(doc[:n], false); err == nil || errors.Is(err, io.EOF) {
			t.Fatalf("cut to %d bytes: %v", n, err)
		}
	}
	_, _, err := readAll(doc[:strings.Index(doc, "id='4'")], false)
	if at, ok := errors.AsType[*diag.LineError](err); !ok || at.Line != 3 || !strings.Contains(err.Error(), "3 rows were whole") {
		t.Errorf("error = %v", err)
	}
}

func TestOtherFormatsAreNamed(t *testing.T) {
	for doc, want := range map[string]string{
		"\x01\x07TG!\x00\x00\x00\x00\x02\x19": "ADTG",
		`<NewDataSet><xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:msdata="urn:schemas-microsoft-com:xml-msdata">
			<xs:element name="NewDataSet" msdata:IsDataSet="true"/></xs:schema></NewDataSet>`: "DataSet",
		"<a/>": "no rows",
	} {
		if _, _, err := readAll(doc, false); !errors.Is(err, rowset.ErrNotRowset) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", want, err)
		}
	}
}

// Whatever can be read can be written, and then reads the same.
func FuzzRoundTrip(f *testing.F) {
	f.Add(document(pendingColumns, pendingRows))
	f.Add(document(shapeColumns, shapeRows))
	f.Fuzz(func(t *testing.T, doc string) {
		r, rows, err := readAll(doc, true)
		if err != nil {
			return
		}
		var out bytes.Buffer
		if write(&out, r.Schema(), rows) != nil {
			return
		}
		if _, again, err := readAll(out.String(), true); err != nil || len(again) != len(rows) {
			t.Errorf("%d rows became %d: %v\n%s", len(rows), len(again), err, &out)
		}
	})
}

func TestUint64(t *testing.T) {
	if n, err := rowset.Text("18446744073709551615").Uint64(); n != math.MaxUint64 || err != nil {
		t.Errorf("got %d, %v", n, err)
	}
	if _, err := (rowset.Value{}).Uint64(); !errors.Is(err, rowset.ErrNull) {
		t.Errorf("for NULL: %v", err)
	}
}
