package view

import (
	"slices"
	"strings"

	"github.com/offramp/offramp/internal/xml/tree"
	"github.com/offramp/offramp/xsn"
)

// A Description is what the views say of a field.
type Description struct {
	Label   string
	Choices []Choice
	offered map[string]bool
}

// A Choice is a stored code, and what people saw in its place.
type Choice struct{ Code, Label string }

// Offer adds a choice whose code is new.
func (d *Description) Offer(c Choice) {
	if d.offered == nil {
		d.offered = map[string]bool{}
	}
	if c.Code != "" && !d.offered[c.Code] {
		d.offered[c.Code], d.Choices = true, append(d.Choices, c)
	}
}

// Survey lays out an empty form that has every field, with every condition taken
// as met, and reads each control's label off the result. The default view counts first.
func (s *Set) Survey() map[*xsn.Field]*Description {
	if s.template.Root == nil || len(s.views) == 0 {
		return nil
	}
	v := &survey{fields: map[*tree.Node]*xsn.Field{}, found: map[*xsn.Field]*Description{}}
	doc := &tree.Node{Kind: tree.Document}
	v.addField(doc, s.template.Root)
	first := s.Initial("")
	for _, view := range append([]*View{first}, slices.DeleteFunc(slices.Clone(s.views), func(other *View) bool { return other == first })...) {
		layout, err := view.apply(doc, "", true)
		if err != nil { // a branch may be there to end a recursion, or to avoid a function
			layout, err = view.apply(doc, "", false)
		}
		if err == nil {
			v.layout, v.labels = layout, newLabeller(layout.Document)
			v.read(layout.Document)
		}
	}
	return v.found
}

type survey struct {
	fields map[*tree.Node]*xsn.Field
	found  map[*xsn.Field]*Description
	layout *Layout
	labels *labeller
}

func (v *survey) addField(parent *tree.Node, f *xsn.Field) {
	n := &tree.Node{Kind: tree.Element, Space: f.Name.Space, Local: f.Name.Local, Parent: parent, Order: len(v.fields) + 1}
	if v.fields[n] = f; f.Attribute {
		n.Kind, n.Index, parent.Attrs = tree.Attribute, len(parent.Attrs), append(parent.Attrs, n)
	} else {
		n.Index, parent.Children = len(parent.Children), append(parent.Children, n)
	}
	for _, child := range f.Children {
		v.addField(n, child)
	}
}

func (v *survey) describe(field *tree.Node, label string) *Description {
	f := v.fields[field]
	if v.found[f] == nil {
		v.found[f] = &Description{}
	}
	d := v.found[f]
	if d.Label == "" {
		d.Label = label
	}
	return d
}

func (v *survey) read(parent *tree.Node) {
	for n := range parent.Elements() {
		bound := v.layout.Bound(n)
		if len(bound) == 0 || v.fields[bound[0]] == nil || !isControl(n) {
			v.read(n)
			continue
		}
		d := v.describe(bound[0], v.labels.ofControl(n))
		for name := range bound[0].Descendants() {
			if name.Local == "DisplayName" { // which is what a people picker shows
				v.describe(name, d.Label)
			}
		}
		if isOptionButton(n) {
			d.Offer(Choice{Setting(n, "onValue"), v.labels.beside(n)})
		}
		for item := range n.Descendants() {
			switch Tag(item) {
			case "option":
				d.Offer(Choice{Attr(item, "value"), strings.Join(strings.Fields(item.Text()), " ")})
			case "input": // of a multiple-selection list
				d.Offer(Choice{Setting(item, "onValue"), strings.TrimSpace(Attr(item, "title"))})
			}
		}
	}
}
