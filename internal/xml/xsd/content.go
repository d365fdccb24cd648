package xsd

import (
	"cmp"
	"encoding/xml"
	"slices"
	"strconv"
	"strings"
)

// name returns the name that an element or attribute declaration gives.
func (def definition) name(formDefault string) xml.Name {
	name := xml.Name{Local: def.node.Attr("name")}
	if def.node.Parent == def.doc.root || cmp.Or(def.node.Attr("form"), def.doc.root.Attr(formDefault)) == "qualified" {
		name.Space = def.doc.target
	}
	return name
}

func (def definition) flag(name string) bool {
	value := strings.TrimSpace(def.node.Attr(name))
	return value == "true" || value == "1"
}

func (def definition) fixed() *string {
	if value, ok := def.node.LookupAttr("", "fixed"); ok {
		return &value
	}
	return nil
}

func (c *compiler) element(def definition) *Element {
	if c.elements[def] == nil {
		c.elements[def] = &Element{
			Name: def.name("elementFormDefault"), Nillable: def.flag("nillable"), Abstract: def.flag("abstract"),
			HasDefault: def.node.Attr("default") != "", Fixed: def.fixed(),
		}
		c.pending = append(c.pending, def)
	}
	return c.elements[def]
}

func (c *compiler) completeElement(def definition) {
	e := c.elements[def]
	e.Type = c.elementType(def)
	if head, ok := c.head(def); ok {
		c.element(head).Substitutes = append(c.element(head).Substitutes, e)
	}
}

// head returns the element that def may stand in for.
func (c *compiler) head(def definition) (definition, bool) {
	if group := def.node.Attr("substitutionGroup"); group != "" {
		return c.find("element", def, group)
	}
	return definition{}, false
}

// elementType returns an element's own type, or else that of its nearest head.
func (c *compiler) elementType(def definition) *Type {
	if t := c.element(def).Type; t != nil {
		return t
	}
	if t := c.typeOf(def, "type"); t != nil {
		return t
	}
	head, ok := c.head(def)
	if !ok || !c.enter(def) {
		return anyType
	}
	defer delete(c.active, def)
	c.element(def).Type = c.elementType(head)
	return c.element(def).Type
}

func occurs(text string) int {
	if n, err := strconv.Atoi(strings.TrimSpace(text)); text == "" {
		return 1
	} else if err == nil && n >= 0 {
		return min(n, Unbounded)
	}
	return Unbounded
}

// particle returns nil for what is no particle, or can never occur.
func (c *compiler) particle(def definition) *Particle {
	p := &Particle{Min: occurs(def.node.Attr("minOccurs")), Max: occurs(def.node.Attr("maxOccurs"))}
	switch def.node.Local {
	case "element":
		p.Element = c.elementUse(def)
	case "any":
		p.Term = Wildcard
		p.Namespaces, p.Other = wildcardSpaces(def)
	case "group":
		if p.Term = Sequence; c.group(def) != nil {
			p.Children = []*Particle{c.group(def)}
		}
	case "sequence", "choice", "all":
		p.Term = map[string]Term{"sequence": Sequence, "choice": Choice, "all": All}[def.node.Local]
		p.Children = c.particles(def)
	default:
		return nil
	}
	if p.Max == 0 {
		return nil
	}
	return p
}

func (c *compiler) particles(parent definition) (particles []*Particle) {
	for child := range parent.node.Elements() {
		if p := c.particle(definition{child, parent.doc}); p != nil {
			particles = append(particles, p)
		}
	}
	return particles
}

func (c *compiler) elementUse(def definition) *Element {
	ref := def.node.Attr("ref")
	if ref == "" {
		return c.element(def)
	}
	if global, ok := c.find("element", def, ref); ok {
		return c.element(global)
	}
	return &Element{Name: def.qualify(ref), Type: anyType, Nillable: true}
}

func (c *compiler) group(reference definition) *Particle {
	def, ok := c.find("group", reference, reference.node.Attr("ref"))
	if ok && c.groups[def] == nil && c.enter(def) {
		c.groups[def] = &Particle{Term: Sequence, Min: 1, Max: 1, Children: c.particles(def)}
		delete(c.active, def)
	}
	return c.groups[def]
}

func wildcardSpaces(def definition) (spaces []string, other bool) {
	for space := range strings.FieldsSeq(cmp.Or(def.node.Attr("namespace"), "##any")) {
		switch space {
		case "##any":
			return nil, true
		case "##other":
			return []string{def.doc.target, ""}, true
		case "##local":
			space = ""
		case "##targetNamespace":
			space = def.doc.target
		}
		spaces = append(spaces, space)
	}
	return spaces, false
}

// addAttributes adds those that parent declares, over any that t inherited.
func (c *compiler) addAttributes(t *Type, parent definition, seen map[definition]bool) {
	for child := range parent.node.Elements() {
		switch def := (definition{child, parent.doc}); child.Local {
		case "anyAttribute":
			t.AnyAttribute = true
		case "attributeGroup":
			if group, ok := c.find("attributeGroup", def, child.Attr("ref")); ok && !seen[group] {
				seen[group] = true
				c.addAttributes(t, group, seen)
			}
		case "attribute":
			a := c.attribute(def)
			switch i := slices.IndexFunc(t.Attributes, func(b *Attribute) bool { return b.Name == a.Name }); {
			case child.Attr("use") == "prohibited":
				t.Attributes = slices.DeleteFunc(t.Attributes, func(b *Attribute) bool { return b.Name == a.Name })
			case i >= 0:
				t.Attributes[i] = a
			default:
				t.Attributes = append(t.Attributes, a)
			}
		}
	}
}

func (c *compiler) attribute(use definition) *Attribute {
	a := &Attribute{Name: use.name("attributeFormDefault"), Required: use.node.Attr("use") == "required", Fixed: use.fixed()}
	def, found := use, true
	if ref := use.node.Attr("ref"); ref != "" {
		a.Name = use.qualify(ref)
		def, found = c.find("attribute", use, ref)
	}
	if found {
		a.Type, a.Fixed = c.typeOf(def, "type"), cmp.Or(a.Fixed, def.fixed())
	}
	if a.Type == nil || a.Type.Builtin == "" {
		a.Type = &Type{Builtin: "string"}
	}
	return a
}
