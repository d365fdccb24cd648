package xpath

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/offramp/offramp/internal/xml/tree"
)

// Type is one of XPath's four types.
type Type uint8

// The types.
const (
	NodeSetType Type = iota
	BoolType
	NumberType
	StringType
)

func (t Type) String() string { return [...]string{"node-set", "boolean", "number", "string"}[t] }

// A Value is the result of an expression. The zero Value is the empty node-set.
type Value struct {
	nodes  []*tree.Node
	text   string
	number float64 // also a boolean, as 0 or 1
	typ    Type
}

// NodeSet returns a node-set. The nodes must be as [Env.Sort] leaves them.
func NodeSet(nodes ...*tree.Node) Value { return Value{nodes: nodes} }

// String returns a string.
func String(s string) Value { return Value{typ: StringType, text: s} }

// Number returns a number.
func Number(f float64) Value { return Value{typ: NumberType, number: f} }

// Bool returns a boolean.
func Bool(b bool) Value {
	if b {
		return Value{typ: BoolType, number: 1}
	}
	return Value{typ: BoolType}
}

// Type returns the value's type.
func (v Value) Type() Type { return v.typ }

// Nodes returns the nodes in document order, or an error for another type.
// The slice must not be changed.
func (v Value) Nodes() ([]*tree.Node, error) {
	if v.typ != NodeSetType {
		return nil, fmt.Errorf("found a %s where a node-set is needed", v.typ)
	}
	return v.nodes, nil
}

// Bool converts as boolean() does.
func (v Value) Bool() bool {
	return len(v.nodes) > 0 || v.text != "" || v.number != 0 && !math.IsNaN(v.number)
}

// Number converts as number() does.
func (v Value) Number() float64 {
	if v.typ == NumberType || v.typ == BoolType {
		return v.number
	}
	return parseNumber(v.String())
}

// String converts as string() does.
func (v Value) String() string {
	switch {
	case v.typ == BoolType:
		return strconv.FormatBool(v.Bool())
	case v.typ == NumberType:
		return formatNumber(v.number)
	case len(v.nodes) > 0:
		return v.nodes[0].Text()
	}
	return v.text
}

func isSpace(r rune) bool { return r == ' ' || r == '\t' || r == '\n' || r == '\r' }

// parseNumber follows XPath 1.0 section 4.4: no plus sign and no exponent.
func parseNumber(s string) float64 {
	s = strings.TrimFunc(s, isSpace)
	digits := strings.TrimPrefix(s, "-")
	if digits == "" || numberLength(digits) != len(digits) {
		return math.NaN()
	}
	f, _ := strconv.ParseFloat(s, 64) // only the range can be at fault, which gives an infinity
	return f
}

// numberLength returns the length of the Number that s starts with, or 0.
func numberLength(s string) int {
	n, point := 0, false
	for n < len(s) && ('0' <= s[n] && s[n] <= '9' || s[n] == '.' && !point) {
		point = point || s[n] == '.'
		n++
	}
	if point && n == 1 {
		return 0
	}
	return n
}

func formatNumber(f float64) string {
	switch {
	case f == 0:
		return "0"
	case math.IsInf(f, 1):
		return "Infinity"
	case math.IsInf(f, -1):
		return "-Infinity"
	}
	return strconv.FormatFloat(f, 'f', -1, 64)
}
