package inspect

import (
	"crypto/sha256"
	"fmt"
	"strings"

	"github.com/offramp/offramp/infopath"
	"github.com/offramp/offramp/internal/library"
	"github.com/offramp/offramp/internal/safename"
)

// excerptBytes is how much of a value people are shown. JSON has all of it.
const excerptBytes = 60

type form struct {
	heading
	infopath.Header
	Root        string       `json:"root"`
	Namespace   string       `json:"namespace"`
	Template    string       `json:"template_file"` // the one that matches
	Attachments []attachment `json:"attachments"`
	Fields      []formField  `json:"fields"`
}

type attachment struct {
	Field     string `json:"field"`
	Line      int    `json:"line"`
	Name      string `json:"name"`
	Picture   bool   `json:"picture"`
	Size      int    `json:"size"`
	MediaType string `json:"media_type"`
	SHA256    string `json:"sha256"`
}

type formField struct {
	Name      string      `json:"name"`
	Attribute bool        `json:"attribute,omitempty"`
	Value     string      `json:"value,omitempty"`
	XHTML     string      `json:"xhtml,omitempty"`
	Nil       bool        `json:"nil,omitempty"`
	File      bool        `json:"file,omitempty"`
	Fields    []formField `json:"fields,omitempty"`
}

func (in *inspector) describeForm(entry library.Entry, h heading) (Description, error) {
	f, err := readEntry(entry, infopath.Read)
	if err != nil {
		return nil, err
	}
	in.report(h.File, f.Findings)
	d := &form{
		heading: h, Header: f.Header, Root: f.Root.Name.Local, Namespace: f.Root.Name.Space,
		Attachments: []attachment{}, Fields: formFields(f.Root),
	}
	d.Href = in.hide(d.Href)
	if template := in.templates.Match(f.Header.Name, f.Header.SolutionVersion, f.Root.Name); template != nil {
		d.Template = template.Display
	}
	for _, a := range f.Attachments {
		d.Attachments = append(d.Attachments, attachment{
			Field: a.Field.Name.Local, Line: a.Field.Line, Name: a.Name, Picture: a.Picture,
			Size: len(a.Data), MediaType: a.MediaType, SHA256: fmt.Sprintf("%x", sha256.Sum256(a.Data)),
		})
	}
	return d, nil
}

func formFields(parent *infopath.Field) []formField {
	fields := make([]formField, len(parent.Children))
	for i, f := range parent.Children {
		fields[i] = formField{
			Name: f.Name.Local, Attribute: f.Attribute, Value: f.Text, XHTML: f.XHTML,
			Nil: f.Nil, File: f.Attachment != nil, Fields: formFields(f),
		}
	}
	return fields
}

func (f *form) print(p *page) {
	p.title(f.File, f.Kind.Describe())
	p.fact("Template", f.Name)
	p.fact("Version", f.SolutionVersion)
	p.fact("Template URL", f.Href)
	p.fact("Template file", f.Template)
	p.fact("InfoPath", f.ProductVersion)
	p.fact("Language", f.Language)
	p.fact("Initial view", f.InitialView)
	p.fact("Root", f.Root)
	p.fact("Namespace", f.Namespace)
	p.section("Fields", len(f.Fields))
	printFormFields(p, 2, f.Fields)
	p.section("Attachments and pictures", len(f.Attachments))
	for _, a := range f.Attachments {
		p.row(2, a.Field, a.Name+when(a.Picture, "(picture)"), a.MediaType, fmt.Sprintf("%d bytes", a.Size))
	}
}

func printFormFields(p *page, depth int, fields []formField) {
	for _, f := range fields {
		p.row(depth, fieldName(f.Name, f.Attribute), excerpt(f.Value)+when(f.Nil, "(nil)")+when(f.File, "(file)"))
		printFormFields(p, depth+1, f.Fields)
	}
}

func excerpt(value string) string {
	value = strings.TrimSpace(value)
	start := safename.Cut(value, excerptBytes)
	return strings.Join(strings.Fields(start), " ") + when(len(start) < len(value), "...")
}
