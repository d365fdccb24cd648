package dsig

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/offramp/offramp/internal/xml/tree"
	"github.com/offramp/offramp/internal/xml/xpath"
)

// A nodeSet is a part of one document.
type nodeSet struct {
	top *tree.Node // nothing outside it is in the set
	has func(*tree.Node) bool
	// namespaceNode is set if an element's namespace nodes may be in the set apart from it.
	namespaceNode func(element *tree.Node, b tree.Binding) *tree.Node
}

func subtree(top *tree.Node, comments bool) *nodeSet {
	return &nodeSet{top: top, has: func(n *tree.Node) bool { return comments || n.Kind != tree.Comment }}
}

// A canonicalizer writes Canonical XML 1.0 or 1.1, or Exclusive Canonical XML 1.0.
type canonicalizer struct {
	canonicalForm
	inclusive []string // the prefixes that the exclusive form treats as the inclusive does
	set       *nodeSet
	budget    *xpath.Budget
	// visit is told of each node that is written, and returns text to add to its value.
	visit func(*tree.Node) string

	out []byte
	err error
}

var (
	textEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#xD;")
	attrEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;", "\t", "&#x9;", "\n", "&#xA;", "\r", "&#xD;")
)

func (c *canonicalizer) bytes() ([]byte, error) {
	c.node(c.set.top, declare(nil, c.set.top.Parent.InScope()), nil, false)
	return c.out, c.err
}

func (c *canonicalizer) write(parts ...string) {
	const bytesPerStep = 16
	for _, part := range parts {
		c.out = append(c.out, part...)
		c.spend(len(part) / bytesPerStep)
	}
}

func (c *canonicalizer) spend(steps int) { c.err = cmp.Or(c.err, c.budget.Spend(steps)) }

// declare returns bindings, which are in order of prefix, with more that override them.
func declare(bindings, more []tree.Binding) []tree.Binding {
	if len(more) == 0 {
		return bindings
	}
	all := slices.Concat(more, bindings)
	slices.SortStableFunc(all, func(a, b tree.Binding) int { return strings.Compare(a.Prefix, b.Prefix) })
	all = slices.CompactFunc(all, func(a, b tree.Binding) bool { return a.Prefix == b.Prefix })
	return slices.DeleteFunc(all, func(b tree.Binding) bool { return b.Space == "" || b.Prefix == "xml" })
}

func spaceOf(bindings []tree.Binding, prefix string) string {
	if i, ok := slices.BinarySearchFunc(bindings, prefix, func(b tree.Binding, p string) int { return strings.Compare(b.Prefix, p) }); ok {
		return bindings[i].Space
	}
	return ""
}

// node writes n. rendered are the bindings that the output has in force.
func (c *canonicalizer) node(n *tree.Node, inScope, rendered []tree.Binding, parentWritten bool) {
	if c.spend(1); c.err != nil {
		return
	}
	written := n.Kind != tree.Document && c.set.has(n)
	switch {
	case n.Kind == tree.Element:
		inScope = declare(inScope, n.Bindings)
		rendered = c.startTag(n, inScope, rendered, written, parentWritten)
	case !written:
	case n.Kind == tree.Text:
		c.write(textEscaper.Replace(n.Value), c.visit(n))
	case n.Kind == tree.Comment && c.comments:
		c.outsideRoot(n, "<!--"+n.Value+"-->")
	case n.Kind == tree.ProcInst && n.Value == "":
		c.outsideRoot(n, "<?"+n.Local+"?>")
	case n.Kind == tree.ProcInst:
		c.outsideRoot(n, "<?"+n.Local+" "+n.Value+"?>")
	}
	for _, child := range n.Children {
		c.node(child, inScope, rendered, written)
	}
	if written && n.Kind == tree.Element {
		c.write(c.visit(n), "</", n.Name(), ">")
	}
}

func (c *canonicalizer) outsideRoot(n *tree.Node, markup string) {
	switch {
	case n.Parent.Kind != tree.Document:
		c.write(markup)
	case n.Order < n.Root().Order:
		c.write(markup, "\n")
	default:
		c.write("\n", markup)
	}
}

// startTag writes what there is of a start tag, and returns the bindings then in force.
func (c *canonicalizer) startTag(n *tree.Node, inScope, rendered []tree.Binding, written, parentWritten bool) []tree.Binding {
	attrs := slices.DeleteFunc(slices.Clone(n.Attrs), func(a *tree.Node) bool { return !c.set.has(a) })
	if written {
		c.write("<", n.Name())
		if !parentWritten && !c.exclusive {
			attrs = c.inherit(n, attrs)
		}
	}
	changes := c.namespaces(n, attrs, inScope, rendered, written)
	slices.SortFunc(attrs, func(a, b *tree.Node) int {
		return cmp.Or(strings.Compare(a.Space, b.Space), strings.Compare(a.Local, b.Local))
	})
	for _, attr := range attrs {
		c.write(" ", attr.Name(), `="`, attrEscaper.Replace(attr.Value), c.visit(attr), `"`)
	}
	if !written {
		return rendered
	}
	c.write(">")
	return declare(rendered, changes)
}

// inherit adds the xml: attributes of an element's ancestors.
func (c *canonicalizer) inherit(n *tree.Node, attrs []*tree.Node) []*tree.Node {
	seen := map[string]bool{}
	for above := n; above != nil; above = above.Parent {
		c.spend(1 + len(above.Attrs))
		for _, attr := range above.Attrs {
			switch {
			case attr.Space != tree.XMLSpace:
				continue
			case c.version11 && above != n && attr.Local == "base":
				c.err = errors.New("joining xml:base in Canonical XML 1.1 is not supported")
			case above != n && !seen[attr.Local] && (!c.version11 || attr.Local != "id"):
				attrs = append(attrs, attr)
			}
			seen[attr.Local] = true
		}
	}
	return attrs
}

// namespaces writes an element's declarations, and returns how they change what is in force.
func (c *canonicalizer) namespaces(n *tree.Node, attrs []*tree.Node, inScope, rendered []tree.Binding, written bool) (changes []tree.Binding) {
	if !written && c.set.namespaceNode == nil {
		return nil
	}
	c.spend(len(inScope) * (1 + len(attrs)/8 + len(c.inclusive)/8))
	if spaceOf(inScope, "") == "" {
		inScope = slices.Insert(slices.Clip(inScope), 0, tree.Binding{})
	}
	for _, b := range inScope {
		if c.exclusive && !slices.Contains(c.inclusive, b.Prefix) && (!written || !usesPrefix(n, attrs, b.Prefix)) {
			continue
		}
		if b.Space != "" && c.set.namespaceNode != nil && !c.set.has(c.set.namespaceNode(n, b)) {
			b.Space = ""
		}
		if spaceOf(rendered, b.Prefix) == b.Space {
			continue
		}
		if changes = append(changes, b); b.Space != "" || (b.Prefix == "" && written) {
			c.write(strings.TrimSuffix(" xmlns:"+b.Prefix, ":"), `="`, attrEscaper.Replace(b.Space), `"`)
		}
	}
	return changes
}

func usesPrefix(element *tree.Node, attrs []*tree.Node, prefix string) bool {
	return element.Prefix == prefix || prefix != "" && slices.ContainsFunc(attrs, func(a *tree.Node) bool { return a.Prefix == prefix })
}
