package xsd

import (
	"cmp"
	"slices"
	"strings"
)

var anyType = &Type{Any: true, Mixed: true, AnyAttribute: true}

// typeOf returns the type that an attribute of def names or that def holds, or nil.
func (c *compiler) typeOf(def definition, attribute string) *Type {
	if written := def.node.Attr(attribute); written != "" {
		return c.namedType(def, written)
	}
	for _, local := range []string{"complexType", "simpleType"} {
		if inner, ok := def.child(local); ok {
			return c.definedType(inner)
		}
	}
	return nil
}

func (c *compiler) namedType(from definition, written string) *Type {
	switch name := from.qualify(written); {
	case name.Space == Space && name.Local == "anyType":
		return anyType
	case name.Space == Space:
		return &Type{Builtin: name.Local}
	}
	if def, ok := c.find("type", from, written); ok {
		return c.definedType(def)
	}
	return anyType
}

func (c *compiler) definedType(def definition) *Type {
	if c.types[def] == nil && c.enter(def) {
		if def.node.Local == "simpleType" {
			c.types[def] = c.simpleType(def)
		} else {
			c.types[def] = c.complexType(def)
		}
		delete(c.active, def)
	}
	return cmp.Or(c.types[def], anyType)
}

func (c *compiler) simpleType(def definition) *Type {
	t := &Type{Builtin: "string"}
	if restriction, ok := def.child("restriction"); ok {
		t = c.derive(restriction)
		t.Builtin = cmp.Or(t.Builtin, "string")
	} else if list, ok := def.child("list"); ok {
		t.Item = c.typeOf(list, "itemType")
	} else if union, ok := def.child("union"); ok {
		for member := range strings.FieldsSeq(union.node.Attr("memberTypes")) {
			t.Members = append(t.Members, c.namedType(union, member))
		}
		for child := range union.node.Elements() {
			if child.Local == "simpleType" {
				t.Members = append(t.Members, c.definedType(definition{child, def.doc}))
			}
		}
	}
	return t
}

// derive returns a copy of the base type, with the facets that step adds.
func (c *compiler) derive(step definition) *Type {
	t := *cmp.Or(c.typeOf(step, "base"), anyType)
	if t.Any {
		t = Type{}
	}
	t.Attributes = slices.Clone(t.Attributes)
	var facets []Facet
	for child := range step.node.Elements() {
		if value, ok := child.LookupAttr("", "value"); ok {
			facets = append(facets, Facet{child.Local, value})
		}
	}
	if facets != nil {
		t.Facets = append(slices.Clip(t.Facets), facets)
	}
	return &t
}

func (c *compiler) complexType(def definition) *Type {
	t, body, mixed := &Type{}, def, def.flag("mixed")
	for _, local := range []string{"simpleContent", "complexContent"} {
		content, _ := def.child(local)
		for step := range content.node.Elements() {
			if step.Local != "extension" && step.Local != "restriction" {
				continue
			}
			body, mixed = definition{step, def.doc}, mixed || content.flag("mixed")
			if t = c.derive(body); local == "simpleContent" {
				t.Builtin = cmp.Or(t.Builtin, "string")
			}
			if step.Local == "restriction" {
				t.Content, t.Mixed = nil, false
			}
		}
	}
	if own := c.particles(body); len(own) > 0 {
		if t.Content != nil {
			own = slices.Insert(own, 0, t.Content)
		}
		t.Content = &Particle{Term: Sequence, Min: 1, Max: 1, Children: own}
	}
	t.Mixed = t.Mixed || mixed
	c.addAttributes(t, body, map[definition]bool{})
	return t
}
