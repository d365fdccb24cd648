package xslt_test

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/offramp/offramp/diag"
	"github.com/offramp/offramp/internal/testenv"
	"github.com/offramp/offramp/internal/xml/tree"
	"github.com/offramp/offramp/internal/xml/xslt"
	"github.com/offramp/offramp/xsn"
)

const source = `<?p one?><r xmlns:n="urn:n" a="1"><!--c-->
 <g k="x"><i v="10">pear</i> <i v="9">apple</i><n:i v="-1.5">fig</n:i></g>
 <g k="y" xml:space="preserve"> <i v="z">lime</i><g k="x"><i v="1234567.891">date</i></g></g>
</r>`

func sheet(declarations string) string {
	return `<x:stylesheet version="1.0" xmlns:x="http://www.w3.org/1999/XSL/Transform" xmlns:n="urn:n">` + declarations + `</x:stylesheet>`
}

func root(body string) string { return `<x:template match="/"><o>` + body + `</o></x:template>` }

func each(selects, body string) string {
	return root(`<x:for-each select="` + selects + `">` + body + `|</x:for-each>`)
}

func values(expressions ...string) (body string) {
	for _, e := range expressions {
		body += `<x:value-of select="` + e + `"/>|`
	}
	return body
}

var cases = map[string]string{
	"built-in rules": root(`<x:apply-templates/><x:apply-templates select="//@*" mode="m"/>`),
	"identity":       `<x:template match="@*|node()"><x:copy><x:apply-templates select="@*|node()"/></x:copy></x:template>`,
	"priorities": root(`<x:apply-templates select="//g/*"/>`) + `<x:template match="g/i[1]">A</x:template><x:template match="i">B</x:template>
		<x:template match="n:*">C</x:template><x:template match="*">D</x:template><x:template match="g//g/i" priority="2">E</x:template>`,
	"modes and params": root(`<x:apply-templates select="//i" mode="n:m"><x:with-param name="p" select="count(//g)"/></x:apply-templates>`) +
		`<x:template match="i" mode="n:m"><x:param name="p"/><x:param name="q" select="$p+1"/>` + values("$q", "position()", "last()") + `</x:template>`,
	"recursion": root(`<x:call-template name="f"><x:with-param name="n" select="5"/></x:call-template>`) + `<x:template name="f"><x:param name="n"/>
		<x:if test="$n"><x:call-template name="f"><x:with-param name="n" select="$n - 1"/></x:call-template><x:value-of select="$n"/></x:if></x:template>`,
	"choose": each("//@v", `<x:choose><x:when test=". > 9">big</x:when><x:when test=". > 0">small</x:when><x:otherwise>none</x:otherwise></x:choose>`),
	"variables": `<x:variable name="a" select="$b + count(r)"/><x:param name="b">4</x:param><x:variable name="e"/>` +
		root(`<x:variable name="b"><t u="1">in</t>side</x:variable><x:copy-of select="$b"/>`+values("$a", "$b", "boolean($e)", "string-length($b)")),
	"sort text":    each("//i", `<x:sort select="../@k" order="descending"/><x:sort/>`+values(".")),
	"sort numbers": root(`<x:apply-templates select="//@v"><x:sort data-type="{'number'}"/></x:apply-templates>`),
	"elements": root(`<x:element name="{name(*)}" namespace="urn:e"><x:attribute name="n:a">1</x:attribute><x:attribute name="b" namespace="urn:b">2</x:attribute>
		<x:attribute name="c">3</x:attribute><x:attribute name="c">4<x:value-of select="//i"/></x:attribute><plain v="{{{1+1}}}{'}'}"/><x:element name="n:z"/></x:element>`),
	"attribute sets": `<x:attribute-set name="a" use-attribute-sets="b"><x:attribute name="p">a</x:attribute></x:attribute-set>
		<x:attribute-set name="b"><x:attribute name="p">b</x:attribute><x:attribute name="q"><x:value-of select="name()"/></x:attribute></x:attribute-set>` +
		each("r", `<e x:use-attribute-sets="a" q="own"/><x:element name="f" use-attribute-sets="a"/><x:copy use-attribute-sets="b"/>`),
	"text":    root(`<x:text> a &lt; </x:text> <p xml:space="preserve"> </p><x:text disable-output-escaping="yes">&lt;b/></x:text>`),
	"markup":  root(`<x:comment>a<x:value-of select="1"/></x:comment><x:processing-instruction name="{'t'}">d</x:processing-instruction><x:message>m</x:message>`),
	"copy-of": root(`<x:copy-of select="r/@a"/><x:copy-of select="/"/><x:copy-of select="1 div 2"/><e><x:copy-of select="r/namespace::n"/></e>`),
	"numbers": each("//i|//n:i", `<x:number/> <x:number count="g" format="(a)"/>,<x:number level="multiple" count="g|i" format="I.a-01"/>,<x:number level="any" format="i"/>,
		<x:number level="any" count="i" from="g"/>,<x:number value="position() * 12345.6" grouping-separator="," grouping-size="3"/>,<x:number value="position() * 26" format="A"/>`),
	"format-number": `<x:decimal-format name="de" decimal-separator="," grouping-separator="." NaN="?" minus-sign="~"/>` + each("//@v",
		values("format-number(., '#,##0.00')", "format-number(., '000.#')", "format-number(., '$#.##;($#)')", "format-number(., '0%')", "format-number(., '#.##0,0', 'de')", "format-number(. div 0, '0')")),
	"keys": `<x:key name="k" match="g" use="@k"/><x:key name="k" match="i" use="../@k"/>` + each("//g",
		values("count(key('k', @k))", "count(key('k', //@k))", "generate-id() = generate-id(key('k', @k)[1])", "count(//g[@k = current()/@k])")),
	"space":     `<x:strip-space elements="*"/><x:preserve-space elements="r"/>` + root(`<x:copy-of select="r/text()|r/g[1]"/>`),
	"documents": root(values("document('data.xml')/d", "count(document('')//x:template)", "count(document('data.xml') | document('data.xml'))")),
	"imports": `<x:import href="low.xsl"/><x:include href="same.xsl"/><x:variable name="v">high</x:variable>` + root(`<x:apply-templates select="//g/*"/>`) +
		`<x:template match="i" priority="-9">[<x:apply-imports/>]</x:template>`,
	"alias":    `<x:namespace-alias stylesheet-prefix="n" result-prefix="x"/>` + root(`<n:if n:test="1" plain="2"/>`),
	"fallback": root(`<e x:version="2.0"><x:novel><x:fallback>old</x:fallback></x:novel><x:if test="0"><x:newer/></x:if></e>`),
	"system":   root(values("system-property('x:version') = 1", "function-available('key')", "function-available('n:f')", "element-available('x:if')", "element-available('x:no')", "unparsed-entity-uri('e')")),
}

func files(stylesheet string) fstest.MapFS {
	return fstest.MapFS{
		"main.xsl": {Data: []byte(stylesheet)}, "source.xml": {Data: []byte(source)}, "data.xml": {Data: []byte("<d>data</d>")},
		"low.xsl":  {Data: []byte(sheet(`<x:variable name="v">low</x:variable><x:template match="i">` + values("$v", ".") + `</x:template>`))},
		"same.xsl": {Data: []byte(sheet(`<x:template match="n:i">included</x:template>`))},
	}
}

func transform(files fs.FS, stylesheet, document string) ([]byte, error) {
	compiled, err := xslt.Compile(files, stylesheet)
	if err != nil {
		return nil, err
	}
	doc, _, err := tree.ParseFile(files, document)
	if err != nil {
		return nil, err
	}
	result, err := compiled.Transform(doc, xslt.Options{})
	if err != nil {
		return nil, err
	}
	return result.Bytes(), nil
}

// outline lists a document's nodes, without what two processors may spell differently.
func outline(t *testing.T, markup []byte) (lines []string) {
	t.Helper()
	doc, _, err := tree.Parse(bytes.NewReader(markup))
	if err != nil {
		t.Fatalf("%v in %s", err, markup)
	}
	for n := range doc.Descendants() {
		var attrs []string
		for _, a := range n.Attrs {
			if a.Local != "name" || !strings.HasPrefix(a.Value, "id") { // from generate-id
				attrs = append(attrs, fmt.Sprintf("{%s}%s=%q", a.Space, a.Local, a.Value))
			}
		}
		slices.Sort(attrs)
		lines = append(lines, fmt.Sprintf("%d {%s}%s %v %q %d", n.Kind, n.Space, n.Local, attrs, n.Value, len(n.Children)))
	}
	return lines
}

// compare reports whether xsltproc can run the stylesheet.
func compare(t *testing.T, dir, stylesheet, document string) bool {
	t.Helper()
	peer := exec.Command(testenv.Program(t, "xsltproc"), "--nonet", stylesheet, document)
	peer.Dir = dir
	theirs, err := peer.Output()
	if err != nil {
		return false
	}
	ours, err := transform(os.DirFS(dir), stylesheet, document)
	if err != nil {
		t.Fatal(err)
	}
	got, want := append(outline(t, ours), "end"), append(outline(t, theirs), "end")
	for i := range got {
		if got[i] != want[i] {
			t.Fatalf("%s: node %d is\n%s\nand from xsltproc\n%s", stylesheet, i, got[i], want[i])
		}
	}
	return true
}

func unpack(t *testing.T, files fs.FS) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestInstructionsAgainstXsltproc(t *testing.T) {
	for name, declarations := range cases {
		t.Run(name, func(t *testing.T) {
			if !compare(t, unpack(t, files(sheet(declarations))), "main.xsl", "source.xml") {
				t.Error("xsltproc cannot run it")
			}
		})
	}
	if !compare(t, unpack(t, files(`<o x:version="1.0" xmlns:x="`+xslt.Space+`">`+values("//i")+`</o>`)), "main.xsl", "source.xml") {
		t.Error("xsltproc cannot run a simplified stylesheet")
	}
}

func TestCorpusViewsAgainstXsltproc(t *testing.T) {
	compared, all := 0, 0
	for _, path := range append(testenv.CorpusFiles(t, "templates/*"), testenv.CorpusFiles(t, "forms/*/*.xsn")...) {
		template, err := xsn.ReadFS(os.DirFS(path))
		if cabinet, readErr := os.ReadFile(path); readErr == nil {
			template, err = xsn.Read(bytes.NewReader(cabinet), int64(len(cabinet)))
		}
		if err != nil {
			t.Fatal(err)
		}
		dir := unpack(t, template)
		sheets, _ := fs.Glob(template, "*.xsl")
		for _, name := range sheets {
			asXML := sheet(`<x:import href="` + name + `"/><x:output method="xml" indent="no"/>`)
			if err := os.WriteFile(filepath.Join(dir, "as-xml"), []byte(asXML), 0o600); err != nil {
				t.Fatal(err)
			}
			for _, document := range []string{"template.xml", "sampledata.xml"} {
				if all++; compare(t, dir, "as-xml", document) {
					compared++
				}
			}
		}
	}
	if t.Logf("xsltproc ran %d of %d", compared, all); compared < all/2 {
		t.Error("too few were compared")
	}
}

// xsltproc departs from the specification in these.
func TestAgainstTheSpecification(t *testing.T) {
	for section, c := range map[string]struct{ declarations, want string }{
		"3.4":  {`<x:strip-space elements="*"/>` + root(values("count(r/g[2]/text())")), "1|"},
		"14.1": {root(`<f x:extension-element-prefixes="n"><n:run><x:fallback>none</x:fallback>lost</n:run></f>`), "none"},
	} {
		if got, err := transform(files(sheet(c.declarations+`<x:output method="text"/>`)), "main.xsl", "source.xml"); string(got) != c.want {
			t.Errorf("section %s: got %q, %v", section, got, err)
		}
	}
}

func TestLimits(t *testing.T) {
	again := func(body string) string {
		return root(`<x:call-template name="f"/>`) + `<x:template name="f"><x:param name="s" select="'xxxxxxxx'"/>` + body + `</x:template>`
	}
	loops := func(body string) string {
		return root(strings.Repeat(`<x:for-each select="//node()">`, 9) + body + strings.Repeat(`</x:for-each>`, 9))
	}
	for name, declarations := range map[string]string{
		"depth":    again(`<x:call-template name="f"/>`),
		"doubling": again(`<x:call-template name="f"><x:with-param name="s" select="concat($s, $s)"/></x:call-template>`),
		"time":     loops(""),
		"nodes":    loops("<e/>"),
		"bytes":    loops(strings.Repeat("text", 1000)),
		"sets":     `<x:attribute-set name="a" use-attribute-sets="a"/>` + root(`<e x:use-attribute-sets="a"/>`),
		"includes": `<x:include href="main.xsl"/><x:include href="main.xsl"/>`,
	} {
		if _, err := transform(files(sheet(declarations)), "main.xsl", "source.xml"); !errors.Is(err, diag.ErrLimit) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestErrors(t *testing.T) {
	for declarations, want := range map[string]string{
		root(values("document('../x.xml')")):                      "only the files of its template",
		root(values("document('/etc/hostname')")):                 "only the files of its template",
		`<x:import href="file:///x.xsl"/>`:                        "only the files of its template",
		"\n" + root(values("n:script()")):                         "main.xsl, line 2",
		`<x:variable name="a" select="$a"/>` + root(values("$a")): "depends on itself",
		root(`<x:message terminate="yes">why</x:message>`):        `"why"`,
		root(`<x:element name="a b"/>`):                           "is no name",
		root(`<x:novel/>`):                                        "no instruction",
	} {
		if _, err := transform(files(sheet(declarations)), "main.xsl", "source.xml"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", declarations, err, want)
		}
	}
}

func FuzzTransform(f *testing.F) {
	for _, declarations := range cases {
		f.Add(declarations)
	}
	f.Fuzz(func(t *testing.T, declarations string) {
		first, err := transform(files(sheet(declarations)), "main.xsl", "source.xml")
		if second, _ := transform(files(sheet(declarations)), "main.xsl", "source.xml"); err == nil && !bytes.Equal(first, second) {
			t.Errorf("two runs differ:\n%s\n%s", first, second)
		}
	})
}
