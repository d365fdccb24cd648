package xpath

import (
	"errors"
	"slices"

	"github.com/offramp/offramp/internal/xml/tree"
)

// A Pattern is a compiled match pattern of XSLT 1.0 section 5.2.
type Pattern struct {
	// Alternatives are the parts between "|". Each is a template rule of its own.
	Alternatives []*Alternative
}

// An Alternative is one location path of a pattern.
type Alternative struct {
	source string
	anchor expr      // "/", id() or key(): what the first run hangs from, or nil
	runs   [][]*step // steps joined by "/"; the runs are joined by "//"
}

// CompilePattern parses a pattern and resolves its prefixes.
func CompilePattern(source string, resolve Resolver) (*Pattern, error) {
	p, pattern := newParser(source, resolve), &Pattern{}
	for more := true; more; more = p.accept("|") {
		pattern.Alternatives = append(pattern.Alternatives, p.alternative())
	}
	if err := p.finish(); err != nil {
		return nil, describe(source, err)
	}
	return pattern, nil
}

func (p *parser) alternative() *Alternative {
	a := &Alternative{source: p.source, runs: [][]*step{nil}}
	switch {
	case p.acceptLoneSlash():
		a.anchor = rootNode{}
		return a
	case p.atSlash():
		a.anchor = rootNode{}
	case p.atCall() && (p.token.text == "id" || p.token.text == "key"):
		a.anchor = p.call()
	default:
		a.runs[0] = []*step{p.patternStep()}
	}
	for p.atSlash() {
		if p.at("//") {
			a.runs = append(a.runs, nil)
		}
		p.advance()
		last := len(a.runs) - 1
		a.runs[last] = append(a.runs[last], p.patternStep())
	}
	return a
}

func (p *parser) patternStep() *step {
	s := p.step()
	if s.axis != child && s.axis != attribute {
		p.fail(errors.New("a pattern may use only the child and attribute axes"))
	}
	return s
}

// Priority returns the default priority of XSLT 1.0 section 5.5.
func (a *Alternative) Priority() float64 {
	if a.anchor != nil || len(a.runs) > 1 || len(a.runs[0]) > 1 || len(a.runs[0][0].predicates) > 0 {
		return 0.5
	}
	switch test := a.runs[0][0].test; {
	case test.byLocal:
		return 0
	case test.bySpace:
		return -0.25
	}
	return -0.5
}

// Match reports whether any alternative matches n. The Env remembers positions
// among siblings, so use the same one for a whole document.
func (p *Pattern) Match(n *tree.Node, env *Env) (bool, error) {
	for _, a := range p.Alternatives {
		if ok, err := a.Match(n, env); ok || err != nil {
			return ok, err
		}
	}
	return false, nil
}

// Match reports whether the alternative matches n, as [Pattern.Match] does.
func (a *Alternative) Match(n *tree.Node, env *Env) (bool, error) {
	if env == nil {
		env = &Env{}
	}
	// Each run takes the nearest ancestor that fits, which leaves the most room
	// for the runs before it: there is no need to backtrack.
	for run := len(a.runs) - 1; n != nil; {
		above, ok, err := a.matchRun(run, n, env)
		switch {
		case err != nil:
			return false, describe(a.source, err)
		case ok && run == 0:
			return true, nil
		case ok:
			run, n = run-1, above
		case run == len(a.runs)-1:
			return false, nil
		default:
			n = n.Parent
		}
	}
	return false, nil
}

// matchRun matches a run that ends at n, and returns the node above its start.
func (a *Alternative) matchRun(run int, n *tree.Node, env *Env) (above *tree.Node, ok bool, err error) {
	for _, s := range slices.Backward(a.runs[run]) {
		if ok, err := s.matches(n, env); !ok || err != nil {
			return nil, false, err
		}
		n = n.Parent
	}
	if run > 0 || a.anchor == nil {
		return n, true, nil
	}
	anchors, err := Context{n, 1, 1, env}.nodes(a.anchor)
	return n, holds(anchors, n), err
}

// A selection names what a step selects from one parent.
type selection struct {
	step   *step
	parent *tree.Node
}

// matches reports whether the step, taken from the parent of n, selects n.
func (s *step) matches(n *tree.Node, env *Env) (bool, error) {
	onAxis := s.axis == child && isChild(n) || s.axis == attribute && n.Kind == tree.Attribute && n.Parent != nil
	if err := env.Budget.Spend(1); err != nil || !onAxis || !s.test.passes(n) {
		return false, err
	}
	if !s.positional {
		kept, err := keep(env, []*tree.Node{n}, s.predicates)
		return len(kept) > 0, err
	}
	key := selection{s, n.Parent}
	if selected, known := env.selections[key]; known {
		return holds(selected, n), nil
	}
	selected, err := s.appendFrom(nil, env, n.Parent)
	if err == nil && !s.volatile {
		remember(&env.selections, key, func() []*tree.Node { return selected })
	}
	return holds(selected, n), err
}

// holds searches the ordered nodes of one document.
func holds(nodes []*tree.Node, n *tree.Node) bool {
	i, found := slices.BinarySearchFunc(nodes, n, compareInDocument)
	return found && nodes[i] == n
}
