package udcx

import (
	"io"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/offramp/offramp/diag"
	"github.com/offramp/offramp/internal/xml/outline"
	"github.com/offramp/offramp/internal/xml/tree"
)

// Real files write NTLM, and give SubType a Type.
const credentialTypes = "Basic|CD|Digest|Kerberos|Ntlm|NTLM|Sql|"

var elements = map[string]outline.Element{
	"DataSource": {
		Section: "2.3.1", Children: "Name Description Type ConnectionInfo", Attributes: "MajorVersion MinorVersion",
		Values: map[string]string{"MajorVersion": "2", "MinorVersion": "0"},
	},
	"Type": {
		Section: "2.3.4", Children: "SubType?", Attributes: "Type MajorVersion? MinorVersion?",
		Values: map[string]string{"Type": "SharePointList|SharePointLibrary|Database|XmlQuery|WebService|XmlSubmit|Rest"},
	},
	"ConnectionInfo": {
		Section: "2.3.5", Children: "WsdlUrl? SelectCommand UpdateCommand Authentication?", Attributes: "Purpose AltDataSource?",
		Values: map[string]string{"Purpose": "ReadOnly|WriteOnly|ReadWrite"},
	},
	"SelectCommand":  {Section: "2.3.7", Children: "ListId? WebUrl? ConnectionString? ServiceUrl? SoapAction? OperationName? Query?", Attributes: "Type?"},
	"UpdateCommand":  {Section: "2.3.12", Children: "ServiceUrl? SoapAction? OperationName? Submit? FileName? FolderName?"},
	"FolderName":     {Section: "2.3.17", Attributes: "AllowOverwrite?", Values: map[string]string{"AllowOverwrite": "0|1|false|true|"}},
	"ServiceUrl":     {Section: "2.3.18", Attributes: "UseFormsServiceProxy?", Values: map[string]string{"UseFormsServiceProxy": "0|1|false|true"}},
	"Authentication": {Section: "2.3.19", Children: "SSO? UseExplicit?"},
	"UseExplicit":    {Section: "2.3.20", Children: "UserId? Password?", Attributes: "CredentialType", Values: map[string]string{"CredentialType": credentialTypes}},
	"SSO":            {Section: "2.3.23", Attributes: "AppId CredentialType", Values: map[string]string{"CredentialType": credentialTypes}},
	"SubType":        {Section: "2.3.25", Attributes: "MajorVersion? MinorVersion? Type?"},
}

var contentType = regexp.MustCompile(`(?i)^ContentTypeID\s*=\s*["']` + contentTypeID + `["']\s*$`)

type checker struct {
	outline.Checker
	info *tree.Node
}

// Check returns every rule of the specification that a file breaks. An error means
// that it could not be read.
func Check(r io.Reader) ([]diag.Finding, error) {
	doc, findings, err := parse(r)
	if err != nil {
		return nil, err
	}
	root := doc.Root()
	c := checker{outline.Checker{Spec: "MS-UDCX", RulePrefix: "udcx", Elements: elements, Findings: findings}, root.Find("ConnectionInfo")}
	if !slices.ContainsFunc(doc.Children, func(n *tree.Node) bool { return n.Local == instruction && contentType.MatchString(n.Value) }) {
		c.Fail(1, "instruction", "2.2", "the processing instruction %s, with its ContentTypeID, is missing", instruction)
	}
	if root.Space != namespace {
		c.Fail(root.Line, "namespace", "2.1", "DataSource is not in the namespace %s", namespace)
	}
	if c.Check(root); c.info != nil {
		c.checkConnection(fromTree(root))
	}
	return c.Findings, nil
}

func (c *checker) checkConnection(f *File) {
	if alt, err := url.Parse(strings.ReplaceAll(f.AltDataSource, `\`, "/")); err != nil || alt.IsAbs() || alt.Host != "" {
		c.Fail(c.info.Line, "alt-data-source", "2.3.5", "AltDataSource must be a relative URL")
	}
	if f.Explicit != nil && f.Explicit.Password != "" {
		c.Report(diag.Warning, c.info.Find("Authentication", "UseExplicit", "Password").Line, "password", "2.3.22", "the file holds a password in the open")
	}
	switch f.Type {
	case SharePointList:
		c.require("2.3.8", anyText, "SelectCommand", "ListId")
		c.require("2.3.9", anyURL, "SelectCommand", "WebUrl")
	case SharePointLibrary:
		c.require("2.3.17", anyURL, "UpdateCommand", "FolderName")
	case Database:
		c.require("2.3.10", anyText, "SelectCommand", "ConnectionString")
		c.require("2.3.11", anyText, "SelectCommand", "Query")
	case XMLQuery:
		c.require("2.3.11", anyURL, "SelectCommand", "Query")
	case Rest:
		c.require("2.3.11", absoluteURL, "SelectCommand", "Query")
	case XMLSubmit:
		c.require("2.3.13", absoluteURL, "UpdateCommand", "Submit")
	case WebService:
		command := "SelectCommand"
		if f.Select.SOAPAction == "" && f.Update.ServiceURL != "" {
			command = "UpdateCommand"
		}
		c.require("2.3.6", anyURL, "WsdlUrl")
		c.require("2.3.18", anyURL, command, "ServiceUrl")
		c.require("2.3.15", anyText, command, "SoapAction")
	}
}

type form uint8

const (
	anyText form = iota
	anyURL
	absoluteURL
)

func (c *checker) require(section string, want form, path ...string) {
	name, line, value := path[len(path)-1], c.info.Line, text(c.info, path...)
	if n := c.info.Find(path...); n != nil {
		line = n.Line
	}
	switch address, err := url.Parse(strings.ReplaceAll(value, "%", "%25")); {
	case value == "":
		c.Fail(line, "required", section, "this type of connection needs a value in %s", name)
	case want == anyText || (err == nil && address.Host != "" && address.IsAbs()):
	case want == absoluteURL:
		c.Fail(line, "url", section, "%s must be an absolute URL", name)
	case !strings.HasPrefix(value, "/"):
		c.Fail(line, "url", section, "%s must be an absolute or a server-relative URL", name)
	}
}
