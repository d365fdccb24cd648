package xpath

import (
	"math"
	"slices"

	"github.com/offramp/offramp/internal/xml/tree"
)

var mirrored = map[string]string{"=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}

// compare follows XPath 1.0 section 3.4.
func (e *Env) compare(operator string, a, b Value) bool {
	switch {
	case a.typ != NodeSetType && b.typ != NodeSetType:
		return compareScalars(operator, a, b)
	case a.typ != NodeSetType:
		return e.compare(mirrored[operator], b, a)
	case b.typ == BoolType:
		return compareScalars(operator, Bool(a.Bool()), b)
	case len(b.nodes) > 1:
		return e.compareSets(operator, a.nodes, b.nodes)
	case b.typ == NodeSetType && len(b.nodes) == 0:
		return false
	}
	b = e.scalar(b)
	if !isEquality(operator) {
		b = Number(b.Number())
	}
	return slices.ContainsFunc(a.nodes, func(n *tree.Node) bool { return compareScalars(operator, String(e.Text(n)), b) })
}

// compareSets reads each node once, rather than trying every pair.
func (e *Env) compareSets(operator string, a, b []*tree.Node) bool {
	if !isEquality(operator) {
		return e.compare(operator, NodeSet(a...), Number(e.extreme(b, operator[0] == '<')))
	}
	texts := make(map[string]bool)
	for _, n := range b {
		texts[e.Text(n)] = true
	}
	return slices.ContainsFunc(a, func(n *tree.Node) bool {
		if operator == "=" {
			return texts[e.Text(n)]
		}
		return len(texts) > 1 || !texts[e.Text(n)]
	})
}

// extreme returns the greatest or least number in nodes, or NaN if they hold none.
func (e *Env) extreme(nodes []*tree.Node, greatest bool) float64 {
	best := math.NaN()
	for _, n := range nodes {
		if f := parseNumber(e.Text(n)); math.IsNaN(best) || greatest && f > best || !greatest && f < best {
			best = f
		}
	}
	return best
}

func isEquality(operator string) bool { return operator == "=" || operator == "!=" }

func compareScalars(operator string, a, b Value) bool {
	switch operator {
	case "<":
		return a.Number() < b.Number()
	case "<=":
		return a.Number() <= b.Number()
	case ">":
		return a.Number() > b.Number()
	case ">=":
		return a.Number() >= b.Number()
	}
	return equal(a, b) == (operator == "=")
}

func equal(a, b Value) bool {
	switch {
	case a.typ == BoolType || b.typ == BoolType:
		return a.Bool() == b.Bool()
	case a.typ == NumberType || b.typ == NumberType:
		return a.Number() == b.Number()
	}
	return a.text == b.text
}
