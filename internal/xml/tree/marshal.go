package tree

import "slices"

// InScope returns the namespace declarations in force at n, innermost first.
func (n *Node) InScope() (bindings []Binding) {
	seen := map[string]bool{}
	for ; n != nil; n = n.Parent {
		for _, b := range n.Bindings {
			if !seen[b.Prefix] {
				seen[b.Prefix], bindings = true, append(bindings, b)
			}
		}
	}
	return bindings
}

// Marshal writes a node; an element, as a document of its own.
func (n *Node) Marshal() []byte {
	var w Writer
	var bindings []Binding
	if n.Kind == Element {
		bindings = slices.DeleteFunc(n.InScope(), func(b Binding) bool { return b == Binding{} })
	}
	w.node(n, bindings)
	return w.out
}

// Markup writes an element with only its own declarations, as it stands in its document.
func (n *Node) Markup() []byte {
	var w Writer
	w.node(n, n.Bindings)
	return w.out
}

func (w *Writer) node(n *Node, bindings []Binding) {
	switch n.Kind {
	case Text:
		w.Raw(EscapeText(n.Value))
	case Comment:
		w.Raw("<!--" + n.Value + "-->")
	case ProcInst:
		w.Raw("<?" + n.Local + " " + n.Value + "?>")
	case Element:
		w.Raw("<" + n.Name())
		for _, b := range bindings {
			w.Declare(b)
		}
		for _, attr := range n.Attrs {
			w.Raw(" " + attr.Name() + `="` + EscapeAttr(attr.Value) + `"`)
		}
		w.Raw(">")
		for _, child := range n.Children {
			w.node(child, child.Bindings)
		}
		w.Raw("</" + n.Name() + ">")
	default:
	}
}

// Declare adds a namespace declaration to an open start tag.
func (w *Writer) Declare(b Binding) {
	if w.Raw(" xmlns"); b.Prefix != "" {
		w.Raw(":" + b.Prefix)
	}
	w.Raw(`="` + EscapeAttr(b.Space) + `"`)
}
