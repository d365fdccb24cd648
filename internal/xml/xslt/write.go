package xslt

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/offramp/offramp/internal/xml/tree"
)

// output holds the attributes of xsl:output.
type output map[string]string

func (o output) read(n *tree.Node) {
	for _, attr := range n.Attrs {
		o[attr.Local] = attr.Value
	}
}

// IsExact reports whether Bytes writes what xsl:output asks for. It adds no
// indentation and no document type, and knows no HTML and no other encoding.
func (r *Result) IsExact() bool {
	root, o := r.Document.Root(), r.output
	isHTML := o["method"] == "html" || o["method"] == "" && root != nil && root.Space == "" && strings.EqualFold(root.Local, "html")
	return !isHTML && o["indent"] != "yes" && o["doctype-system"]+o["cdata-section-elements"] == "" &&
		strings.EqualFold(cmp.Or(o["encoding"], "UTF-8"), "UTF-8")
}

// Bytes writes the result in UTF-8: as text if that is the output method, and
// otherwise as XML.
func (r *Result) Bytes() []byte {
	if r.output["method"] == "text" {
		return []byte(r.Document.Text())
	}
	w := writer{result: r, scope: []tree.Binding{{}, {Prefix: "xml", Space: tree.XMLSpace}}}
	if r.output["omit-xml-declaration"] != "yes" {
		w.Raw(`<?xml version="1.0"`)
		if encoding := r.output["encoding"]; strings.EqualFold(encoding, "UTF-8") {
			w.Raw(` encoding="` + encoding + `"`)
		}
		if standalone := r.output["standalone"]; standalone == "yes" || standalone == "no" {
			w.Raw(` standalone="` + standalone + `"`)
		}
		w.Raw("?>\n")
	}
	w.children(r.Document)
	w.Raw("\n")
	return w.Bytes()
}

type writer struct {
	tree.Writer
	result *Result
	scope  []tree.Binding // innermost last
	own    int            // where the open start tag's begin
}

func (w *writer) children(parent *tree.Node) {
	for _, n := range parent.Children {
		switch {
		case n.Kind == tree.Element:
			w.element(n)
		case w.result.Unescaped[n]:
			w.Raw(n.Value)
		default:
			w.Raw(string(n.Marshal()))
		}
	}
}

func (w *writer) element(n *tree.Node) {
	outer := len(w.scope)
	w.own = outer
	w.bind(n.Prefix, n.Space)
	for _, b := range n.Bindings {
		if b.Prefix != n.Prefix && !w.isOwn(b.Prefix) {
			w.bind(b.Prefix, b.Space)
		}
	}
	names := make([]string, len(n.Attrs))
	for i, attr := range n.Attrs {
		if names[i] = attr.Local; attr.Space != "" {
			names[i] = w.prefixFor(attr) + ":" + attr.Local
		}
	}
	w.Raw("<" + n.Name())
	for _, b := range w.scope[outer:] {
		w.Declare(b)
	}
	for i, attr := range n.Attrs {
		w.Raw(" " + names[i] + `="` + tree.EscapeAttr(attr.Value) + `"`)
	}
	if len(n.Children) == 0 {
		w.Raw("/>")
	} else {
		w.Raw(">")
		w.children(n)
		w.Raw("</" + n.Name() + ">")
	}
	w.scope = w.scope[:outer]
}

func (w *writer) resolve(prefix string) (space string, ok bool) {
	for _, b := range slices.Backward(w.scope) {
		if b.Prefix == prefix {
			return b.Space, true
		}
	}
	return "", false
}

func (w *writer) isOwn(prefix string) bool {
	return slices.ContainsFunc(w.scope[w.own:], func(b tree.Binding) bool { return b.Prefix == prefix })
}

func (w *writer) bind(prefix, space string) {
	if old, ok := w.resolve(prefix); !ok || old != space {
		w.scope = append(w.scope, tree.Binding{Prefix: prefix, Space: space})
	}
}

// prefixFor keeps an attribute's prefix unless it is empty or means something else.
func (w *writer) prefixFor(attr *tree.Node) string {
	for prefix, i := attr.Prefix, 1; ; prefix, i = "ns_"+strconv.Itoa(i), i+1 {
		if space, taken := w.resolve(prefix); prefix != "" && prefix != "xmlns" && (!taken || space == attr.Space) {
			w.bind(prefix, attr.Space)
			return prefix
		}
	}
}
