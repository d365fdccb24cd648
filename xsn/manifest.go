package xsn

import (
	"slices"
	"strings"

	"github.com/offramp/offramp/internal/xml/tree"
)

const manifestSpace = "http://schemas.microsoft.com/office/infopath/2003/solutionDefinition"

// A Manifest is what manifest.xsf says of a template. Any field may be empty.
type Manifest struct {
	File           string // the manifest's own name
	Name           string // which forms repeat in their processing instruction
	Version        string
	ProductVersion string
	PublishURL     string
	Caption        string

	Files           []string // that the template holds beside the manifest
	Schemas         []string // the root schema first
	RootElement     string   // its local name
	InitialDocument string   // the empty form
	Upgrade         string   // the transform for forms of older versions

	Views       []View
	DefaultView string
	Promoted    []Promoted
	Mergeable   bool // several forms can be merged into one

	SignatureLocation string // the XPath of the element that holds signatures of the whole form
	SignedBlocks      []SignedBlock

	// Namespaces maps the prefixes in the manifest's XPaths to their namespaces.
	Namespaces map[string]string
}

// A View is one layout of a form.
type View struct {
	Name      string `json:"name"`
	Caption   string `json:"caption"`
	Transform string `json:"transform"` // the file of its XSLT
}

// A Promoted is a field that the form's library shows as a column.
type Promoted struct {
	Name        string `json:"name"`
	ColumnName  string `json:"column_name"`
	Node        string `json:"node"` // an XPath
	Type        string `json:"type"` // such as "xsd:string"
	Aggregation string `json:"aggregation"`
}

// A SignedBlock is a part of a form that can be signed on its own.
type SignedBlock struct {
	Name     string
	Data     string // the XPath of the part
	Location string // that of the element that holds its signatures
	Mode     string // "single", "cosign" or "countersign"
}

// below follows a path of elements of the manifest's namespace.
func below(n *tree.Node, path ...string) *tree.Node {
	for _, local := range path {
		n = n.Child(manifestSpace, local)
	}
	return n
}

func readManifest(file string, root *tree.Node) Manifest {
	initial := below(root, "fileNew", "initialXmlDocument")
	m := Manifest{
		File: file, Name: root.Attr("name"), Version: root.Attr("solutionVersion"),
		ProductVersion: root.Attr("productVersion"), PublishURL: root.Attr("publishUrl"),
		Caption: initial.Attr("caption"), InitialDocument: initial.Attr("href"),
		Upgrade:     below(root, "documentVersionUpgrade", "useTransform").Attr("transform"),
		DefaultView: below(root, "views").Attr("default"),
		Namespaces:  map[string]string{},
	}
	for _, binding := range root.Bindings {
		m.Namespaces[binding.Prefix] = binding.Space
	}
	for view := range below(root, "views").Elements() {
		m.Views = append(m.Views, View{view.Attr("name"), view.Attr("caption"), below(view, "mainpane").Attr("transform")})
	}
	if m.DefaultView == "" && len(m.Views) > 0 {
		m.DefaultView = m.Views[0].Name
	}
	for f := range below(root, "listProperties", "fields").Elements() {
		m.Promoted = append(m.Promoted, Promoted{f.Attr("name"), f.Attr("columnName"), f.Attr("node"), f.Attr("type"), f.Attr("aggregation")})
	}
	m.Mergeable = below(root, "importParameters").Attr("enabled") == "yes"
	signatures := below(root, "documentSignatures")
	m.SignatureLocation = signatures.Attr("signatureLocation")
	for b := range signatures.Elements() {
		m.SignedBlocks = append(m.SignedBlocks, SignedBlock{b.Attr("name"), b.Attr("data"), b.Attr("signatureLocation"), b.Attr("mode")})
	}
	files := below(root, "package", "files")
	for f := range files.Elements() {
		m.Files = append(m.Files, f.Attr("name"))
	}
	for schema := range below(root, "documentSchemas").Elements() {
		if name := m.schemaFile(schema.Attr("location")); schema.Attr("rootSchema") == "yes" {
			m.Schemas = slices.Insert(m.Schemas, 0, name)
		} else {
			m.Schemas = append(m.Schemas, name)
		}
	}
	for f := range files.Elements() {
		for property := range below(f, "fileProperties").Elements() {
			if property.Attr("name") == "rootElement" && len(m.Schemas) > 0 && strings.EqualFold(f.Attr("name"), m.Schemas[0]) {
				m.RootElement = property.Attr("value")
			}
		}
	}
	return m
}

// schemaFile reads a location: "namespace file" or "file", where the file's name
// may hold blanks too.
func (m *Manifest) schemaFile(location string) string {
	location = strings.TrimSpace(location)
	_, file, found := strings.Cut(location, " ")
	if !found || slices.ContainsFunc(m.Files, func(f string) bool { return strings.EqualFold(f, location) }) {
		return location
	}
	return strings.TrimSpace(file)
}
