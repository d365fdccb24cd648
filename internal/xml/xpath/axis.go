package xpath

import (
	"slices"

	"github.com/offramp/offramp/internal/xml/tree"
)

type axis uint8

const (
	child axis = iota
	attribute
	namespace
	self
	descendant
	descendantOrSelf
	following
	followingSibling
	parent // the reverse axes start here
	ancestor
	ancestorOrSelf
	preceding
	precedingSibling
)

var axes = map[string]axis{
	"child": child, "attribute": attribute, "namespace": namespace, "self": self,
	"descendant": descendant, "descendant-or-self": descendantOrSelf,
	"following": following, "following-sibling": followingSibling,
	"parent": parent, "ancestor": ancestor, "ancestor-or-self": ancestorOrSelf,
	"preceding": preceding, "preceding-sibling": precedingSibling,
}

func (a axis) isReverse() bool { return a >= parent }

// staysBelow reports whether the axis never leaves the context node's subtree.
func (a axis) staysBelow() bool { return a <= descendantOrSelf }

// isLevel reports whether the axis gives nodes of one depth in that subtree.
func (a axis) isLevel() bool { return a <= self }

func (a axis) principal() tree.Kind {
	switch a {
	case attribute:
		return tree.Attribute
	case namespace:
		return tree.Namespace
	default:
		return tree.Element
	}
}

type nodeTest struct {
	kind                      tree.Kind
	name                      Name
	anyKind, bySpace, byLocal bool
}

func (t *nodeTest) passes(n *tree.Node) bool {
	return t.anyKind || n.Kind == t.kind && (!t.byLocal || n.Local == t.name.Local) && (!t.bySpace || n.Space == t.name.Space)
}

// A walker gathers the nodes of an axis that pass a test, nearest first. Its
// methods return false once it has enough.
type walker struct {
	test    *nodeTest
	found   []*tree.Node
	wanted  int
	visited int
}

func (w *walker) walk(a axis, n *tree.Node, env *Env) bool {
	switch a {
	case child:
		return w.each(n.Children)
	case attribute:
		return w.each(n.Attrs)
	case namespace:
		return w.each(env.Namespaces(n))
	case self:
		return w.visit(n)
	case descendant:
		return w.subtrees(n.Children)
	case descendantOrSelf:
		return w.visit(n) && w.subtrees(n.Children)
	case following:
		return w.following(n)
	case followingSibling:
		return !isChild(n) || w.each(n.Parent.Children[n.Index+1:])
	case parent:
		return n.Parent == nil || w.visit(n.Parent)
	case ancestor:
		return w.upwards(n.Parent)
	case ancestorOrSelf:
		return w.upwards(n)
	case preceding:
		return w.preceding(n)
	default:
		return !isChild(n) || w.backwards(n.Parent.Children[:n.Index], false)
	}
}

func isChild(n *tree.Node) bool {
	return n.Parent != nil && n.Kind != tree.Attribute && n.Kind != tree.Namespace
}

func (w *walker) visit(n *tree.Node) bool {
	w.visited++
	if w.test.passes(n) {
		w.found = append(w.found, n)
		w.wanted--
	}
	return w.wanted > 0
}

func (w *walker) each(nodes []*tree.Node) bool {
	for _, n := range nodes {
		if !w.visit(n) {
			return false
		}
	}
	return true
}

func (w *walker) subtrees(nodes []*tree.Node) bool {
	for _, n := range nodes {
		if !w.visit(n) || !w.subtrees(n.Children) {
			return false
		}
	}
	return true
}

func (w *walker) backwards(nodes []*tree.Node, deep bool) bool {
	for _, n := range slices.Backward(nodes) {
		if deep && !w.backwards(n.Children, true) || !w.visit(n) {
			return false
		}
	}
	return true
}

func (w *walker) upwards(n *tree.Node) bool {
	for n != nil && w.visit(n) {
		n = n.Parent
	}
	return n == nil
}

func (w *walker) following(n *tree.Node) bool {
	for ; n.Parent != nil; n = n.Parent {
		later := n.Parent.Children // all of which follow an attribute
		if isChild(n) {
			later = later[n.Index+1:]
		}
		if !w.subtrees(later) {
			return false
		}
	}
	return true
}

func (w *walker) preceding(n *tree.Node) bool {
	for ; n.Parent != nil; n = n.Parent {
		if isChild(n) && !w.backwards(n.Parent.Children[:n.Index], true) {
			return false
		}
	}
	return true
}
