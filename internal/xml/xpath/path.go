package xpath

import (
	"math"
	"slices"

	"github.com/offramp/offramp/internal/xml/tree"
)

type rootNode struct{}

func (rootNode) eval(c Context) (Value, error) { return NodeSet(c.Node.Document()), nil }

type path struct {
	start expr // nil for the context node
	steps []*step
}

func (p *path) eval(c Context) (v Value, err error) {
	var nodes []*tree.Node
	if p.start == nil {
		nodes = []*tree.Node{c.Node}
	} else if nodes, err = c.nodes(p.start); err != nil {
		return Value{}, err
	}
	// While no node is inside another, steps downwards keep document order.
	disjoint := false
	for _, s := range p.steps {
		single := len(nodes) <= 1
		disjoint = disjoint || single
		if nodes, err = s.fromAll(c.Env, nodes, single || disjoint && s.axis.staysBelow()); err != nil {
			return Value{}, err
		}
		disjoint = disjoint && s.axis.isLevel()
	}
	return NodeSet(nodes...), nil
}

type step struct {
	axis       axis
	test       nodeTest
	predicates []expr
	positional bool // a predicate may depend on the position or size
	volatile   bool // a predicate may change its answer between evaluations
}

// fromAll takes the step from every origin, and sorts unless the order is known.
func (s *step) fromAll(env *Env, origins []*tree.Node, ordered bool) (found []*tree.Node, err error) {
	const slack = 1 << 16
	distinct := len(origins)
	for _, origin := range origins {
		if found, err = s.appendFrom(found, env, origin); err != nil {
			return nil, err
		}
		if !ordered && len(found) > 2*distinct+slack { // duplicates must not pile up
			found = env.Sort(found)
			distinct = len(found)
		}
	}
	if !ordered {
		found = env.Sort(found)
	}
	return found, nil
}

// appendFrom appends what the step selects from origin, in document order.
func (s *step) appendFrom(found []*tree.Node, env *Env, origin *tree.Node) ([]*tree.Node, error) {
	w := walker{test: &s.test, found: found, wanted: wanted(s.predicates)}
	w.walk(s.axis, origin, env)
	if err := env.Budget.Spend(1 + w.visited); err != nil {
		return nil, err
	}
	kept, err := keep(env, w.found[len(found):], s.predicates)
	if err != nil {
		return nil, err
	}
	if s.axis.isReverse() {
		slices.Reverse(kept)
	}
	return w.found[:len(found)+len(kept)], nil
}

// wanted says how many nodes can matter: following-sibling::a[1] needs only one.
func wanted(predicates []expr) int {
	if len(predicates) > 0 {
		if c, ok := predicates[0].(*constant); ok && c.value.typ == NumberType && c.value.number < math.MaxInt32 {
			return int(c.value.number)
		}
	}
	return math.MaxInt
}

// keep filters nodes in place.
func keep(env *Env, nodes []*tree.Node, predicates []expr) ([]*tree.Node, error) {
	for _, predicate := range predicates {
		kept := nodes[:0]
		for i, n := range nodes {
			v, err := Context{n, i + 1, len(nodes), env}.eval(predicate)
			if err != nil {
				return nil, err
			}
			if v.typ == NumberType && v.number == float64(i+1) || v.typ != NumberType && v.Bool() {
				kept = append(kept, n)
			}
		}
		nodes = kept
	}
	return nodes, nil
}

type filter struct {
	primary    expr
	predicates []expr
}

func (f *filter) eval(c Context) (Value, error) {
	nodes, err := c.nodes(f.primary)
	if err != nil {
		return Value{}, err
	}
	nodes = nodes[:min(len(nodes), wanted(f.predicates))]
	nodes, err = keep(c.Env, slices.Clone(nodes), f.predicates)
	return NodeSet(nodes...), err
}

type union []expr

func (u union) eval(c Context) (Value, error) {
	var all []*tree.Node
	for _, part := range u {
		nodes, err := c.nodes(part)
		if err != nil {
			return Value{}, err
		}
		all = c.Env.Sort(append(all, nodes...))
	}
	return NodeSet(all...), nil
}
