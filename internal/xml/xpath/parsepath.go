package xpath

import "github.com/offramp/offramp/internal/xml/tree"

var nodeTypes = map[string]nodeTest{
	"node":                   {anyKind: true},
	"text":                   {kind: tree.Text},
	"comment":                {kind: tree.Comment},
	"processing-instruction": {kind: tree.ProcInst},
}

func (p *parser) path() expr {
	start := p.primary()
	if start != nil {
		if predicates, _ := p.predicates(); predicates != nil {
			start = &filter{start, predicates}
		}
		if !p.atSlash() {
			return start
		}
		return &path{start, p.moreSteps(nil)}
	}
	if p.acceptLoneSlash() {
		return rootNode{}
	}
	if p.atSlash() {
		return &path{rootNode{}, p.moreSteps(nil)}
	}
	return &path{steps: p.moreSteps([]*step{p.step()})}
}

func (p *parser) atSlash() bool { return p.at("/") || p.at("//") }

// acceptLoneSlash takes a "/" that no step follows.
func (p *parser) acceptLoneSlash() bool {
	next := p.lexer
	if !next.accept("/") || next.token.kind == nameToken || next.at("*") || next.at("@") || next.at(".") || next.at("..") {
		return false
	}
	p.lexer = next
	return true
}

func (p *parser) moreSteps(steps []*step) []*step {
	for p.atSlash() {
		deep := p.at("//")
		p.advance()
		next := p.step()
		if deep && next.axis == child && !next.positional {
			next.axis = descendant // the same nodes, in one ordered walk
		} else if deep {
			steps = append(steps, &step{axis: descendantOrSelf, test: nodeTypes["node"]})
		}
		steps = append(steps, next)
	}
	return steps
}

func (p *parser) step() *step {
	s := &step{axis: child}
	switch {
	case p.accept("."):
		return &step{axis: self, test: nodeTypes["node"]}
	case p.accept(".."):
		return &step{axis: parent, test: nodeTypes["node"]}
	case p.accept("@"):
		s.axis = attribute
	case p.atNameBefore("::"):
		var known bool
		if s.axis, known = axes[p.token.text]; !known {
			p.expected("an axis")
		}
		p.advance()
		p.expect("::")
	}
	s.test = p.nodeTest(s.axis.principal())
	volatiles := p.volatiles
	s.predicates, s.positional = p.predicates()
	s.volatile = p.volatiles > volatiles
	return s
}

func (p *parser) nodeTest(principal tree.Kind) nodeTest {
	switch {
	case p.accept("*"):
		return nodeTest{kind: principal}
	case p.token.kind != nameToken:
		p.expected("a name or a value")
		return nodeTest{}
	case p.atNameBefore("("):
		return p.nodeType()
	}
	name := p.name()
	return nodeTest{kind: principal, name: name, bySpace: true, byLocal: name.Local != "*"}
}

func (p *parser) nodeType() nodeTest {
	test, known := nodeTypes[p.token.text]
	if !known {
		p.expected("a node test")
	}
	p.advance()
	p.expect("(")
	if test.kind == tree.ProcInst && p.token.kind == literalToken {
		test.name.Local, test.byLocal = p.token.text, true
		p.advance()
	}
	p.expect(")")
	return test
}

// predicates also reports whether any of them may depend on a node's position.
func (p *parser) predicates() (list []expr, positional bool) {
	outer := p.readsPosition
	for p.accept("[") {
		p.readsPosition = false
		predicate := p.expression()
		p.expect("]")
		list, positional = append(list, predicate), positional || p.readsPosition || mayBeNumber(predicate)
	}
	p.readsPosition = outer
	return list, positional
}

func mayBeNumber(e expr) bool {
	switch e := e.(type) {
	case *path, *filter, union, rootNode:
		return false
	case *chain:
		return isArithmetic(e.rest[0].operator)
	case *coreCall:
		return e.function.result == NumberType
	}
	return true
}
