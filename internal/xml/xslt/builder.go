package xslt

import (
	"slices"

	"github.com/offramp/offramp/internal/xml/tree"
)

type qualifiedName struct{ space, prefix, local string }

func nameOf(n *tree.Node) qualifiedName { return qualifiedName{n.Space, n.Prefix, n.Local} }

// A builder is where the result goes. Namespace declarations may be lacking or
// repeated in it; they are put right when it is written.
type builder struct {
	parent    *tree.Node // nil while only text is wanted
	pending   []byte     // text that has no node yet
	isRaw     bool       // its escaping is disabled
	unescaped map[*tree.Node]bool

	slab         []tree.Node
	nodes, bytes int
}

func (r *run) account(nodes, bytes int) {
	const bytesPerStep = 16
	r.out.nodes, r.out.bytes = r.out.nodes+nodes, r.out.bytes+bytes
	if r.out.nodes > maxResultNodes || r.out.bytes > maxResultBytes {
		r.fail(nil, errOutput)
	}
	r.fail(nil, r.env.Budget.Spend(nodes+bytes/bytesPerStep))
}

func (r *run) newNode(kind tree.Kind) *tree.Node {
	b := &r.out
	if len(b.slab) == 0 {
		b.slab = make([]tree.Node, min(16+b.nodes/2, 256))
	}
	r.account(1, 0)
	n := &b.slab[0]
	b.slab, n.Kind, n.Order = b.slab[1:], kind, b.nodes
	return n
}

func (r *run) child(kind tree.Kind) *tree.Node {
	parent, n := r.out.parent, r.newNode(kind)
	n.Parent, n.Index = parent, len(parent.Children)
	parent.Children = append(parent.Children, n)
	return n
}

// divert sends what fill makes to another parent, and returns the text left pending.
func (r *run) divert(parent *tree.Node, fill func()) string {
	b := &r.out
	outer, pending, isRaw := b.parent, b.pending, b.isRaw
	b.parent, b.pending = parent, pending[len(pending):]
	fill()
	r.endText()
	text := string(b.pending)
	b.parent, b.pending, b.isRaw = outer, pending, isRaw
	return text
}

// fragment returns what fill makes as a document of its own.
func (r *run) fragment(fill func()) *tree.Node {
	doc := r.newNode(tree.Document)
	r.divert(doc, fill)
	return doc
}

// textOf returns the text that body makes.
func (r *run) textOf(body instruction) string { return r.divert(nil, func() { body(r) }) }

func (r *run) text(text string, unescaped bool) {
	if r.account(0, len(text)); text == "" || r.err != nil {
		return
	}
	if unescaped != r.out.isRaw {
		r.endText()
	}
	r.out.pending, r.out.isRaw = append(r.out.pending, text...), unescaped
}

func (r *run) endText() {
	b := &r.out
	if len(b.pending) == 0 || b.parent == nil {
		return
	}
	n := r.child(tree.Text)
	if n.Value, b.pending = string(b.pending), b.pending[:0]; b.isRaw {
		if b.unescaped == nil {
			b.unescaped = map[*tree.Node]bool{}
		}
		b.unescaped[n] = true
	}
}

// open starts an element. Where only text is wanted, it is left out of any tree.
func (r *run) open(name qualifiedName, bindings []tree.Binding) *tree.Node {
	if r.out.parent == nil {
		return r.newNode(tree.Element)
	}
	r.endText()
	n := r.child(tree.Element)
	n.Space, n.Prefix, n.Local, n.Bindings = name.space, name.prefix, name.local, bindings
	r.out.parent = n
	return n
}

func (r *run) close() {
	if r.out.parent != nil {
		r.endText()
		r.out.parent = r.out.parent.Parent
	}
}

func (r *run) leaf(kind tree.Kind, local, value string) {
	if r.out.parent != nil {
		r.endText()
		r.account(0, len(value))
		n := r.child(kind)
		n.Local, n.Value = local, value
	}
}

// startTag returns the open element while it has no content. XSLT 1.0 section
// 7.1.3 lets an attribute that comes later be ignored.
func (r *run) startTag() *tree.Node {
	if n := r.out.parent; n != nil && n.Kind == tree.Element && len(n.Children)+len(r.out.pending) == 0 {
		return n
	}
	return nil
}

func (r *run) attribute(name qualifiedName, value string) {
	element := r.startTag()
	if element == nil {
		return
	}
	r.fail(nil, r.env.Budget.Spend(len(element.Attrs)/4))
	i := slices.IndexFunc(element.Attrs, func(a *tree.Node) bool { return a.Local == name.local && a.Space == name.space })
	if i < 0 {
		i, element.Attrs = len(element.Attrs), append(element.Attrs, r.newNode(tree.Attribute))
	}
	attr := element.Attrs[i]
	attr.Parent, attr.Index = element, i
	attr.Space, attr.Prefix, attr.Local, attr.Value = name.space, name.prefix, name.local, value
}

func (r *run) namespace(b tree.Binding) {
	if element := r.startTag(); element != nil && b.Prefix != "xml" && !slices.Contains(element.Bindings, b) {
		r.account(1, 0)
		element.Bindings = append(slices.Clip(element.Bindings), b)
	}
}
