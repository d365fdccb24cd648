package table

import "bytes"

// A Guess finds the type of a column that declares none. It chooses one only if
// every value is canonical already and could be written again from the typed
// value. The order of values does not matter. The zero Guess is ready to use.
type Guess struct {
	seen         uint16 // a bit for the Type of each value
	shape        Shape
	scales       bool // numbers differ in how many decimals they have
	trailingZero bool // some number's decimals end in zero
}

const numbers = 1<<Integer | 1<<Decimal

// Observe adds one value. An empty one says nothing.
func (g *Guess) Observe(text []byte) {
	if len(text) == 0 {
		return
	}
	if g.seen&(1<<Text) != 0 {
		g.shape.Observe(Text, Of(text))
		return
	}
	t := typeOf(text)
	one := Guess{seen: 1 << t, trailingZero: t == Decimal && text[len(text)-1] == '0'}
	one.shape.Observe(t, Of(text))
	g.Merge(one)
}

// Merge adds the values that other has seen.
func (g *Guess) Merge(other Guess) {
	g.scales = g.scales || other.scales || g.seen != 0 && other.seen != 0 && g.shape.Scale != other.shape.Scale
	g.trailingZero = g.trailingZero || other.trailingZero
	g.seen |= other.seen
	g.shape.Merge(other.shape)
	mixed := g.seen&(g.seen-1) != 0 && g.seen != numbers
	if mixed || g.scales && g.trailingZero {
		g.seen = 1 << Text
	}
}

// Result returns the column's type, and the shape of its values as that type.
func (g *Guess) Result() (Type, Shape) {
	if g.seen == numbers {
		return Decimal, g.shape
	}
	for t := Integer; t <= DateTime; t++ {
		if g.seen == 1<<t {
			return t, g.shape
		}
	}
	return Text, Shape{NUL: g.shape.NUL}
}

func typeOf(text []byte) Type {
	if n := scanNumeral(text); n.fraction == len(text) {
		switch {
		case !n.valid(text) || !n.canonical(text) || text[0] == '-' && !bytes.ContainsAny(text, "123456789"):
			return Text
		case n.decimals() > 0:
			return Decimal
		case n.isInt64(text):
			return Integer
		}
		return Text
	}
	if isBoolean(text) {
		return Boolean
	}
	for t := Date; t <= DateTime; t++ {
		if isMoment(t, text) {
			return t
		}
	}
	return Text
}
