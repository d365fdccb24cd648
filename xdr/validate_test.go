package xdr_test

import (
	"errors"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/offramp/offramp/diag"
	"github.com/offramp/offramp/internal/testenv"
	"github.com/offramp/offramp/xdr"
)

// The examples of MS-PRSTFR 3.1 and 3.2, with sample names.
const (
	classSchema = `<Schema xmlns='uuid:BDC6E3F0-6DA3-11d1-A2A3-00AA00C14882' xmlns:dt='uuid:C2F41010-65B3-11d1-A29F-00AA00C14882'>
		<AttributeType name='gender' dt:type='enumeration' dt:values='unknown male female' default='unknown' required='no'/>
		<AttributeType name='studentID' dt:type='int' required='yes'/>
		<ElementType name='name' content='textOnly'/>
		<ElementType name='GPA' content='textOnly' dt:type='float'/>
		<ElementType name='student' content='mixed'><attribute type='gender'/><attribute type='studentID'/><element type='name'/><element type='GPA'/></ElementType>
		<ElementType name='class' content='eltOnly'><element type='student' maxOccurs='*'/></ElementType></Schema>`
	class = `<class xmlns='x-schema:class.xdr' xmlns:f='urn:foreign'>
		<student studentID='123' gender='male'><name>Sample A</name><GPA>3.8</GPA> a remark</student>
		<student studentID='678' f:a='1'><GPA>4.5</GPA><f:b/><name>Sample B</name></student></class>`
	rowset = `<xml xmlns:s='uuid:BDC6E3F0-6DA3-11d1-A2A3-00AA00C14882' xmlns:dt='uuid:C2F41010-65B3-11d1-A29F-00AA00C14882'
		xmlns:rs='urn:schemas-microsoft-com:rowset' xmlns:z='#RowsetSchema'><s:Schema id='RowsetSchema'>
		<s:ElementType name='row' content='eltOnly' rs:CommandTimeout='30'>
		<s:AttributeType name='name' rs:number='1'><s:datatype dt:type='string' dt:maxLength='10'/></s:AttributeType>
		<s:AttributeType name='bin' rs:number='2'><s:datatype dt:type='bin.hex' dt:maxLength='8'/></s:AttributeType>
		<s:AttributeType name='GUID' rs:number='3'><s:datatype dt:type='uuid' dt:maxLength='16'/></s:AttributeType>
		<s:AttributeType name='date' rs:number='4'><s:datatype dt:type='dateTime' dt:maxLength='16' rs:scale='0' rs:precision='16'/></s:AttributeType>
		<s:AttributeType name='flag' rs:number='7'><s:datatype dt:type='boolean' dt:maxLength='2'/></s:AttributeType>
		</s:ElementType></s:Schema><rs:data>
		<z:row name='sample1' bin='00000000499602d2' GUID='{8AC68D3D-8A09-4403-8860-D0E494BBE894}' date='2008-01-25T13:04:00Z' flag='0'/>
		<z:row name='sample2' date='2008-02-13T18:49:00Z' flag='1'/></rs:data></xml>`
)

func errorsOf(t *testing.T, doc, schema string) string {
	t.Helper()
	var rules []string
	err := xdr.Validate(strings.NewReader(doc), xdr.Options{
		Files: fstest.MapFS{"class.xdr": {Data: []byte(schema)}},
		Report: func(f diag.Finding) {
			if f.Severity == diag.Error {
				rules = append(rules, f.Rule)
			}
		},
	})
	if err != nil && !errors.Is(err, xdr.ErrNoSchema) {
		t.Fatal(err)
	}
	return strings.Join(slices.Compact(rules), " ")
}

func TestInvalidTwins(t *testing.T) {
	for _, tt := range []struct{ doc, from, to, want string }{
		{class, "", "", ""},
		{class, " studentID='123'", "", "xdr.required"},
		{class, "'123'", "'x'", "xdr.type"},
		{class, "3.8", "high", "xdr.type"},
		{class, "'male'>", "'other'>", "xdr.enumeration"},
		{class, "f:a=", "a=", "xdr.undeclared-attribute"},
		{class, "<f:b/>", "<class/>", "xdr.order xdr.missing-element"},
		{class, "</class>", "text</class>", "xdr.content"},
		{class, "Sample A", "<f:b/>", "xdr.content"},
		{class, "content='mixed'", "model='closed'", "xdr.closed"},
		{class, "content='mixed'", "order='seq'", "xdr.order xdr.missing-element"},
		{class, "content='mixed'", "order='one'", "xdr.order"},
		{class, " maxOccurs='*'", "", "xdr.order"},
		{class, "maxOccurs='*'/>", "maxOccurs='*'/><group order='one'><element type='name'/></group>", "xdr.missing-element"},
		{class, "maxOccurs='*'/>", "maxOccurs='*'/><group minOccurs='0' maxOccurs='*'><element type='name' minOccurs='0'/></group>", ""},
		{class, "type='studentID'/>", "type='studentID' default='123'/>", "xdr.fixed"},
		{class, "<element type='student'", "<extends type='student'/><element type='student'", "xdr.required"},
		{class, "name='class'", "name='school'", "xdr.undeclared-element"},
		{class, "class.xdr", "https://example.com/class.xdr", "xdr.schema-file"},
		{class, "class.xdr", "../class.xdr", "xdr.schema-file"},
		{class, "default='unknown'", "default='none'", "xdr.default"},
		{class, "required='no'", "required='maybe'", "xdr.keyword"},
		{class, "required='no'", "colour='red'", "xdr.syntax"},
		{class, "dt:type='float'", "dt:type='real'", "xdr.datatype"},
		{class, "</Schema>", "<ElementType name='name'/></Schema>", "xdr.duplicate-name"},
		{class, "</Schema>", "<ElementType name='e'><element type='none'/></ElementType></Schema>", "xdr.reference"},
		{class, "</Schema>", "<ElementType name='e' content='empty' model='open'/></Schema>", "xdr.open-empty"},
		{class, "</Schema>", "<ElementType name='e' content='eltOnly' dt:type='int'/></Schema>", "xdr.type-without-text"},
		{class, "</Schema>", "<ElementType name='e'><datatype/><datatype/></ElementType></Schema>", "xdr.datatype-twice"},
		{rowset, "", "", ""},
		{rowset, "sample2", "sample2 is long", "xdr.length"},
		{rowset, "02d2", "02d200", "xdr.length"},
		{rowset, "dt:maxLength='10'", "dt:minLength='10'", "xdr.length"},
		{rowset, "{8AC68D3D-8A09-4403-8860-D0E494BBE894}", "8AC68D3D-8A09-4403-8860-D0E494BBE894", "xdr.type"},
		{rowset, "49:00Z", "49:00+02:00", "xdr.type"},
		{rowset, "rs:number='1'", "rs:number='0'", "rowset.attribute"},
		{rowset, "</rs:data>", "<row/></rs:data>", "rowset.stray"},
		{rowset, "</rs:data>", "</rs:data><rs:data/>", "rowset.structure"},
		{rowset, "</s:Schema>", "<s:AttributeType name='a'/></s:Schema>", "rowset.global-attribute"},
		{rowset, "</s:Schema>", "<s:ElementType name='e'/></s:Schema>", "rowset.one-row-type"},
		{rowset, "s:AttributeType", "s:description", "rowset.no-columns xdr.undeclared-attribute"},
	} {
		doc, schema := strings.ReplaceAll(tt.doc, tt.from, tt.to), strings.ReplaceAll(classSchema, tt.from, tt.to)
		if got := errorsOf(t, doc, schema); got != tt.want {
			t.Errorf("%q for %q: got %q, want %q", tt.to, tt.from, got, tt.want)
		}
	}
}

func TestRealRowsetsHaveNoErrors(t *testing.T) {
	for _, path := range slices.Concat(testenv.CorpusFiles(t, "rowsets/*.xml"), testenv.CorpusFiles(t, "sharepoint/*.xml")) {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if rules := errorsOf(t, string(data), ""); rules != "" {
			t.Errorf("%s: %s", path, rules)
		}
	}
}

func ExampleValidate() {
	schema, err := xdr.ReadSchema(strings.NewReader(`<Schema xmlns="urn:schemas-microsoft-com:xml-data" xmlns:dt="urn:schemas-microsoft-com:datatypes">
		<ElementType name="age" content="textOnly" dt:type="ui1"/></Schema>`))
	if err != nil {
		log.Fatal(err)
	}
	err = xdr.Validate(strings.NewReader("<age>300</age>"), xdr.Options{Schema: schema, Report: func(f diag.Finding) { fmt.Println(f) }})
	if err != nil {
		log.Fatal(err)
	}
	// Output: line 1: error: <age>: "300" is not of the type ui1
}
