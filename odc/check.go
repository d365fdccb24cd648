package odc

import (
	"bytes"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/offramp/offramp/diag"
	"github.com/offramp/offramp/internal/xml/outline"
	"github.com/offramp/offramp/internal/xml/tree"
)

var connectionRules = outline.Element{
	Section: "2.2.1", Ordered: true, Attributes: "Type", Values: map[string]string{"Type": "OLEDB|ODBC|DATAFEED"},
	Children: "ConnectionString CommandType? Parameter* CommandText? SSOApplicationID? CredentialsMethod? AlwaysUseConnectionFile? Culture?",
}

var elements = map[string]outline.Element{
	"OfficeDataConnection":    {Section: "2.7.1.1", Ordered: true, Children: "SourceFile? Connection* PowerQueryConnection? PowerQueryMashupData?"},
	"Connection":              connectionRules,
	"PowerQueryConnection":    connectionRules,
	"CommandType":             {Section: "2.1.2", Values: map[string]string{"": "Table|SQL|Cube|List|Default|TableCollection"}},
	"CredentialsMethod":       {Section: "2.1.3", Values: map[string]string{"": "None|Stored|Integrated|"}},
	"AlwaysUseConnectionFile": {Values: map[string]string{"": "true|false|1|0|"}},
	"Parameter":               {Section: "2.2.2", Ordered: true, Children: "Name DataType"},
	"DocumentProperties":      {Section: "2.6.3.1", Ordered: true, Children: "Description? Name? Keywords?"},
}

var (
	languageTag = regexp.MustCompile(`^[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*$`)
	tableList   = regexp.MustCompile(`^("[^"]*"\.?)+(\s*,\s*("[^"]*"\.?)+)*$`)
	spacedEnd   = regexp.MustCompile(`</[^>]*OfficeDataConnection\s+>`)
)

type checker struct{ outline.Checker }

// Check returns every rule of the specification that a file breaks. An error means
// that it could not be read.
func Check(r io.Reader) ([]diag.Finding, error) {
	var raw bytes.Buffer
	p, err := readPage(io.TeeReader(r, &raw))
	if err != nil {
		return nil, err
	}
	c := checker{outline.Checker{Spec: "MS-ODCFF", RulePrefix: "odc", Elements: elements, Findings: p.findings}}
	if !utf8.Valid(raw.Bytes()) || bytes.IndexByte(raw.Bytes()[:2], 0) >= 0 {
		c.Fail(0, "encoding", "2.4", "the file must be UTF-8")
	}
	if p.data == nil && strings.EqualFold(p.metas["progid"], "ODC.New") {
		c.Report(diag.Warning, 0, "stub", "2.7.1", "this is Office's stub for making a new connection, and holds none")
		return c.Findings, nil
	}
	if !slices.Contains([]string{"OLEDB", "ODBC", "DATAFEED"}, p.metas["sourcetype"]) {
		c.Fail(0, "source-type", "2.6.1", "the meta element SourceType must be OLEDB, ODBC or DATAFEED")
	}
	if id, ok := p.metas["progid"]; ok && !slices.Contains([]string{"ODC.Cube", "ODC.Database", "ODC.Table", "ODC.TableCollection"}, id) {
		c.Report(diag.Warning, 0, "progid", "2.6.1", "the ProgId %.40q is none of the specification's", id)
	}
	if p.properties != nil {
		c.checkIsland(p.properties, "2.6.3", "docprops", "o", officeNamespace)
	}
	if p.data == nil {
		c.Fail(0, "no-island", "2.7.1", "the file has no Office Data Connection XML")
	} else {
		c.checkData(p.data)
	}
	return c.Findings, nil
}

func (c *checker) checkIsland(i *island, section, id, prefix, space string) {
	if !i.inHead || i.attributes != 1 || i.id != id {
		c.Fail(i.line, "island", section, "%s must be inside <head>, in an <xml> whose one attribute is id=%s", i.root.Local, id)
	}
	if i.root.Prefix != prefix || i.root.Space != space {
		c.Fail(i.root.Line, "prefix", section, "%s must have the prefix %s, for the namespace %s", i.root.Local, prefix, space)
	}
	c.Check(i.root)
}

func (c *checker) checkData(data *island) {
	if c.checkIsland(data, "2.7.1", "msodc", "odc", namespace); spacedEnd.MatchString(data.text) {
		c.Fail(data.line, "end-tag", "2.7.1", `the end tag of OfficeDataConnection must have no blank before its ">"`)
	}
	count := 0
	for n := range data.root.Elements() {
		if n.Local == "Connection" {
			count++
			c.checkConnection(n)
		}
	}
	if count > 2 || (count == 0 && data.root.Find("PowerQueryConnection") == nil) {
		c.Fail(data.root.Line, "connection-count", "2.7.1.1", "there must be one or two connections, not %d", count)
	}
}

func (c *checker) checkConnection(n *tree.Node) {
	conn := readConnection(n)
	fail := func(broken bool, rule, section, message string) {
		if broken {
			c.Fail(n.Line, rule, section, "%s", message)
		}
	}
	fail(n.Attr("Type") != "", "prefix", "2.2.1", "the attribute Type must have the prefix odc")
	fail(conn.Type == "OLEDB" && conn.CommandText != "" && conn.CommandType == "", "command-type", "2.2.1", "an OLEDB connection with CommandText needs CommandType")
	fail(conn.Type == "DATAFEED" && conn.CommandType != "TableCollection", "command-type", "2.2.1", "a DATAFEED connection needs the CommandType TableCollection")
	fail(conn.Type == "ODBC" && n.Find("CommandType") != nil, "command-type", "2.2.1", "an ODBC connection cannot have CommandType")
	fail(conn.Type != "ODBC" && len(conn.Parameters) > 0, "parameter", "2.2.1", "only an ODBC connection can have parameters")
	fail(conn.CommandType == "TableCollection" && !tableList.MatchString(conn.CommandText), "table-list", "2.1.2", "the tables must be in quotes, with commas between them")
	fail(n.Find("Culture") != nil && !languageTag.MatchString(conn.Culture), "culture", "2.2.1", "Culture must be a language tag such as en-US")
	for child := range n.Elements() {
		_, err := strconv.ParseInt(text(child, "DataType"), 10, 32)
		fail(child.Find("DataType") != nil && err != nil, "data-type", "2.2.2", "a parameter's DataType must be an integer")
	}
	if conn.SSOApplicationID != "" && conn.CredentialsMethod != "Stored" {
		c.Report(diag.Warning, n.Line, "sso", "2.2.1", "SSOApplicationID means nothing unless CredentialsMethod is Stored")
	}
}
