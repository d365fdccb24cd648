package xdr

import (
	"cmp"
	"slices"

	"github.com/offramp/offramp/internal/xml/automaton"
	"github.com/offramp/offramp/internal/xml/tree"
)

// A model is an ElementType with its references followed, also into other schemas.
type model struct {
	*ElementType
	attributes map[attributeName]*AttributeType
	required   []attributeName
	start      automaton.Match[term]
}

// An attributeName has a schema only if the attribute is declared in another one.
type attributeName struct {
	schema *Schema
	local  string
}

// A term is a child that a content model names.
type term struct {
	typ   *ElementType // nil if its schema cannot be had
	space string
	name  string
}

func (t term) String() string { return t.name }

type state = automaton.State[term]

func (v *validator) model(t *ElementType) *model {
	if v.models[t] == nil {
		m := &model{ElementType: t, attributes: map[attributeName]*AttributeType{}}
		v.addAttributes(m, t, map[*ElementType]bool{})
		m.start = automaton.Start(v.group(t, t.node, t.Order, &state{}))
		v.models[t] = m
	}
	return v.models[t]
}

func (v *validator) elementType(from *ElementType, n *tree.Node) term {
	space, name := reference(n)
	found := term{space: space, name: name}
	if space == "" {
		found.typ = cmp.Or(from.nested[name], from.schema.elements[name])
	} else if schema := v.schemaOf(space); schema != nil {
		found.typ = schema.elements[name]
	}
	return found
}

// addAttributes adds those of t, after those that it inherits.
func (v *validator) addAttributes(m *model, t *ElementType, seen map[*ElementType]bool) {
	if t == nil || seen[t] {
		return
	}
	seen[t] = true
	add := func(name attributeName, a *AttributeType) {
		m.required = slices.DeleteFunc(m.required, func(other attributeName) bool { return other == name })
		if m.attributes[name] = a; a.Required {
			m.required = append(m.required, name)
		}
	}
	for n := range own(t.node) {
		if n.Local == "extends" {
			v.addAttributes(m, v.elementType(t, n).typ, seen)
		}
	}
	for _, a := range t.local {
		add(attributeName{local: a.Name}, a)
	}
	for n := range own(t.node) {
		if n.Local != "attribute" {
			continue
		}
		space, local := reference(n)
		name, a := attributeName{local: local}, t.attribute(local)
		if space != "" {
			if name.schema, a = v.schemaOf(space), nil; name.schema != nil {
				a = name.schema.attributes[local]
			}
		}
		if a != nil {
			use := *a
			use.override(n)
			add(name, &use)
		}
	}
}

// group builds the states of the elements and groups in parent.
func (v *validator) group(t *ElementType, parent *tree.Node, order string, then *state) *state {
	var parts []*tree.Node
	for n := range own(parent) {
		if n.Local == "element" || n.Local == "group" {
			parts = append(parts, n)
		}
	}
	oneOf := func(then *state) *state {
		var choices []*state
		for _, n := range parts {
			choices = append(choices, v.part(t, n, then))
		}
		return automaton.Either(choices...)
	}
	switch {
	case len(parts) == 0:
		return then
	case order == "one":
		return oneOf(then)
	case order == "many":
		return automaton.Either(automaton.Repeat(oneOf, then), then)
	}
	for _, n := range slices.Backward(parts) {
		then = v.part(t, n, then)
	}
	return then
}

func (v *validator) part(t *ElementType, n *tree.Node, then *state) *state {
	once := func(then *state) *state {
		if n.Local == "group" {
			return v.group(t, n, cmp.Or(n.Attr("order"), "seq"), then)
		}
		return automaton.Term(v.elementType(t, n), then)
	}
	var start *state
	if n.Attr("maxOccurs") == "*" {
		start = automaton.Repeat(once, then)
	} else {
		start = once(then)
	}
	if n.Attr("minOccurs") == "0" {
		return automaton.Either(start, then)
	}
	return start
}
