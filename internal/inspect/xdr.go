package inspect

import (
	"strings"

	"github.com/offramp/offramp/internal/library"
	"github.com/offramp/offramp/xdr"
)

type xdrFile struct {
	heading
	*xdr.Schema
}

func describeSchema(entry library.Entry, h heading) (Description, error) {
	schema, err := readEntry(entry, xdr.ReadSchema)
	return xdrFile{h, schema}, err
}

func (d xdrFile) print(p *page) {
	p.title(d.File, d.Kind.Describe())
	p.fact("Name", d.Name)
	p.fact("Id", d.ID)
	p.section("Elements", len(d.ElementTypes))
	for _, t := range d.ElementTypes {
		p.row(2, t.Name, t.Content, t.Model, t.Type, strings.Join(t.Elements, " "), when(len(t.Attributes) > 0, "@"+strings.Join(t.Attributes, " @")))
	}
	p.section("Attributes", len(d.AttributeTypes))
	for _, a := range d.AttributeTypes {
		p.row(2, a.Name, a.Type, when(a.Required, "required"))
	}
}
