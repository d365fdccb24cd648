package xslt

import (
	"errors"
	"fmt"
	"strings"

	"github.com/offramp/offramp/internal/xml/tree"
	"github.com/offramp/offramp/internal/xml/xpath"
)

// An expression is an XPath, and the element whose prefixes it uses.
type expression struct {
	*xpath.Expr
	at  *tree.Node
	err error // which a forwards-compatible stylesheet meets only if it gets here
}

func (c *compiler) expr(n *tree.Node, attr string) *expression {
	source, ok := n.LookupAttr("", attr)
	if !ok {
		c.fail(n, fmt.Errorf("%s lacks its attribute %s", n.Name(), attr))
	}
	return c.parse(n, source)
}

func (c *compiler) optionalExpr(n *tree.Node, attr, otherwise string) *expression {
	if source, ok := n.LookupAttr("", attr); ok {
		return c.parse(n, source)
	} else if otherwise == "" {
		return nil
	}
	return c.parse(n, otherwise)
}

func (c *compiler) parse(n *tree.Node, source string) *expression {
	compiled, err := xpath.Compile(source, n.Resolve)
	if err != nil && !isForwardsCompatible(n) {
		c.fail(n, err)
	}
	return &expression{compiled, n, err}
}

func (c *compiler) pattern(n *tree.Node, attr string) *xpath.Pattern {
	pattern, err := xpath.CompilePattern(n.Attr(attr), n.Resolve)
	if err != nil {
		c.fail(n, err)
		return &xpath.Pattern{}
	}
	return pattern
}

// name returns the zero Name for an attribute that is absent.
func (c *compiler) name(n *tree.Node, attr string) xpath.Name {
	name, err := expand(n, n.Attr(attr))
	c.fail(n, err)
	return name
}

// expand resolves a QName, in which no prefix means no namespace.
func expand(at *tree.Node, qname string) (xpath.Name, error) {
	prefix, local := splitName(qname)
	if prefix == "" {
		return xpath.Name{Local: local}, nil
	}
	space, ok := at.Resolve(prefix)
	if !ok {
		return xpath.Name{}, fmt.Errorf("the prefix of %.100q is not declared", qname)
	}
	return xpath.Name{Space: space, Local: local}, nil
}

func splitName(qname string) (prefix, local string) {
	qname = strings.TrimSpace(qname)
	if prefix, local, ok := strings.Cut(qname, ":"); ok {
		return prefix, local
	}
	return "", qname
}

// A valueTemplate is an attribute value template (XSLT 1.0 section 7.6.2).
type valueTemplate []valuePart

type valuePart struct {
	text string
	expr *expression
}

func (c *compiler) valueTemplate(n *tree.Node, source string) (parts valueTemplate) {
	for source != "" {
		i := strings.IndexAny(source, "{}")
		switch {
		case i < 0:
			return append(parts, valuePart{text: source})
		case i+1 < len(source) && source[i+1] == source[i]:
			parts, source = append(parts, valuePart{text: source[:i+1]}), source[i+2:]
		case source[i] == '}':
			parts, source = append(parts, valuePart{text: source[:i+1]}), source[i+1:]
		default:
			end := closingBrace(source, i)
			if end < 0 {
				c.fail(n, errors.New(`an attribute has "{" without "}"`))
				return nil
			}
			parts = append(parts, valuePart{text: source[:i], expr: c.parse(n, source[i+1:end])})
			source = source[end+1:]
		}
	}
	return parts
}

func closingBrace(source string, from int) int {
	var quote byte
	for i := from; i < len(source); i++ {
		switch c := source[i]; {
		case c == quote:
			quote = 0
		case quote != 0:
		case c == '"' || c == '\'':
			quote = c
		case c == '}':
			return i
		}
	}
	return -1
}

func (r *run) fill(parts valueTemplate) string {
	if len(parts) == 1 && parts[0].expr == nil {
		return parts[0].text
	}
	var text strings.Builder
	for _, part := range parts {
		if text.WriteString(part.text); part.expr != nil {
			value := r.string(r.eval(part.expr))
			r.account(0, len(value))
			text.WriteString(value)
		}
	}
	return text.String()
}

func (r *run) eval(e *expression) xpath.Value {
	if r.fail(e.at, e.err); r.err != nil {
		return xpath.Value{}
	}
	outer := r.at
	r.at = e.at
	value, err := e.Eval(r.focus)
	r.at = outer
	r.fail(e.at, err)
	return value
}

func (r *run) nodes(e *expression) []*tree.Node {
	nodes, err := r.eval(e).Nodes()
	r.fail(e.at, err)
	return nodes
}

// string converts a value, and pays for gathering the text below a node.
func (r *run) string(v xpath.Value) string {
	if nodes, _ := v.Nodes(); len(nodes) > 0 {
		return r.env.Text(nodes[0])
	}
	return v.String()
}

type matcher interface {
	Match(*tree.Node, *xpath.Env) (bool, error)
}

func (r *run) matches(pattern matcher, at, n *tree.Node) bool {
	if r.err != nil {
		return false
	}
	outer, current := r.at, r.focus.Node
	r.at, r.focus.Node = at, n
	ok, err := pattern.Match(n, &r.env)
	r.at, r.focus.Node = outer, current
	r.fail(at, err)
	return ok
}
