package xpath

import (
	"fmt"
	"slices"
	"strings"

	"github.com/offramp/offramp/diag"
	"github.com/offramp/offramp/internal/xml/tree"
)

// MaxDepth bounds the nesting of an expression.
const MaxDepth = 1000

var errDepth = fmt.Errorf("%w: the expression is nested more than %d deep", diag.ErrLimit, MaxDepth)

type parser struct {
	lexer
	resolve Resolver
	depth   int

	readsPosition bool // the predicate being parsed may read the position or size
	volatiles     int  // how many variables and current() calls were met
}

func newParser(source string, resolve Resolver) *parser {
	p := &parser{lexer: lexer{source: source, rest: source}, resolve: resolve}
	p.advance()
	return p
}

// precedence lists the binary operators, the loosest first.
var precedence = [][]string{{"or"}, {"and"}, {"=", "!="}, {"<", "<=", ">", ">="}, {"+", "-"}, {"*", "div", "mod"}}

func (p *parser) expression() expr {
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > MaxDepth {
		p.fail(errDepth)
	}
	return p.binary(0)
}

func (p *parser) binary(level int) expr {
	if level == len(precedence) {
		return p.unary()
	}
	first := p.binary(level + 1)
	var rest []operation
	for (p.token.kind == symbolToken || p.token.kind == nameToken) && slices.Contains(precedence[level], p.token.text) {
		operator := p.token.text
		p.advance()
		rest = append(rest, operation{operator, p.binary(level + 1)})
	}
	if rest == nil {
		return first
	}
	return &chain{first, rest}
}

func (p *parser) unary() expr {
	signed, sign := p.at("-"), 1.0
	for p.accept("-") {
		sign = -sign
	}
	operand := p.union()
	if !signed {
		return operand
	}
	return &chain{operand, []operation{{"*", &constant{Number(sign)}}}}
}

func (p *parser) union() expr {
	parts := union{p.path()}
	for p.accept("|") {
		parts = append(parts, p.path())
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return parts
}

// primary returns nil where no PrimaryExpr starts.
func (p *parser) primary() expr {
	t := p.token
	switch {
	case t.kind == literalToken:
		p.advance()
		return &constant{String(t.text)}
	case t.kind == numberToken:
		p.advance()
		return &constant{Number(parseNumber(t.text))}
	case t.kind == variableToken:
		p.volatiles++
		return variable(p.name())
	case p.accept("("):
		inner := p.expression()
		p.expect(")")
		return inner
	case p.atCall():
		return p.call()
	}
	return nil
}

func (p *parser) atCall() bool {
	_, isNodeType := nodeTypes[p.token.text]
	return !isNodeType && p.atNameBefore("(") && !strings.HasSuffix(p.token.text, "*")
}

func (p *parser) call() expr {
	name := p.name()
	p.expect("(")
	var args []expr
	for more := !p.at(")"); more; more = p.accept(",") {
		args = append(args, p.expression())
	}
	p.expect(")")
	if name.Space != "" || name.Local == "position" || name.Local == "last" {
		p.readsPosition = true
	}
	if name == (Name{Local: "current"}) {
		p.volatiles++
	}
	f, isCore := coreFunction(name)
	if !isCore {
		return &extensionCall{name, args}
	}
	if len(args) < f.least || len(args) > f.most {
		p.fail(fmt.Errorf("%s() cannot take %d arguments", name, len(args)))
	}
	if len(args) == 0 && f.most == 1 {
		args = []expr{&path{}} // an optional argument defaults to the context node
	}
	return &coreCall{name.Local, f, args}
}

// name takes the current token as a QName.
func (p *parser) name() Name {
	defer p.advance()
	prefix, local, prefixed := strings.Cut(p.token.text, ":")
	switch {
	case !prefixed:
		return Name{Local: prefix}
	case prefix == "xml":
		return Name{tree.XMLSpace, local}
	case p.resolve != nil:
		if space, ok := p.resolve(prefix); ok {
			return Name{space, local}
		}
	}
	p.fail(fmt.Errorf("the prefix %q is not declared", prefix))
	return Name{}
}
