package table

import (
	"bytes"
	"math"
	"strconv"
)

var trueText, falseText = []byte("true"), []byte("false")

// Canonical turns a trimmed value from its XML Schema lexical form into the
// canonical form of t. It returns text itself when that is canonical, and
// otherwise bytes in *scratch, which the next call overwrites.
//
// A number with a needless leading zero is not ok: the zero may mean something.
func Canonical(t Type, text []byte, scratch *[]byte) (canonical []byte, ok bool) {
	switch t {
	case Integer, Decimal, Float:
		return canonicalNumber(t, text, scratch)
	case Boolean:
		return canonicalBoolean(text, scratch)
	case Date, Time, DateTime:
		return text, isMoment(t, text)
	case Binary:
		return canonicalHex(text, scratch)
	}
	return text, true
}

func canonicalBoolean(text []byte, scratch *[]byte) ([]byte, bool) {
	switch {
	case isBoolean(text):
		return text, true
	case string(text) == "True" || string(text) == "1" || len(text) == len(trueText) && bytes.EqualFold(text, trueText):
		*scratch = append((*scratch)[:0], trueText...)
	case string(text) == "False" || string(text) == "0" || len(text) == len(falseText) && bytes.EqualFold(text, falseText):
		*scratch = append((*scratch)[:0], falseText...)
	default:
		return text, false
	}
	return *scratch, true
}

func isBoolean(text []byte) bool { return string(text) == "true" || string(text) == "false" }

func canonicalHex(text []byte, scratch *[]byte) ([]byte, bool) {
	upper := false
	for _, c := range text {
		if c-'A' < 6 {
			upper = true
		} else if c-'0' > 9 && c-'a' > 5 {
			return text, false
		}
	}
	if !upper || len(text)%2 != 0 {
		return text, len(text)%2 == 0
	}
	out := append((*scratch)[:0], text...)
	for i := range out {
		out[i] |= 0x20 // digits have this bit already
	}
	*scratch = out
	return out, true
}

// A numeral holds where each part of a number ends: sign, whole digits, point
// and decimals. What follows is the exponent, if it is anything.
type numeral struct{ sign, whole, fraction int }

func scanNumeral(text []byte) (n numeral) {
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		n.sign = 1
	}
	n.whole = skipDigits(text, n.sign)
	n.fraction = n.whole
	if n.whole < len(text) && text[n.whole] == '.' {
		n.fraction = skipDigits(text, n.whole+1)
	}
	return n
}

func (n numeral) digits() int   { return n.whole - n.sign }
func (n numeral) decimals() int { return max(n.fraction-n.whole-1, 0) }

func (n numeral) valid(text []byte) bool {
	return n.digits()+n.decimals() > 0 && (n.digits() < 2 || text[n.sign] != '0')
}

func (n numeral) canonical(text []byte) bool {
	return text[0] != '+' && n.digits() > 0 && n.fraction != n.whole+1
}

func (n numeral) isInt64(text []byte) bool {
	limit := "9223372036854775807"
	if text[0] == '-' {
		limit = "9223372036854775808"
	}
	return n.decimals() == 0 &&
		(n.digits() < len(limit) || n.digits() == len(limit) && string(text[n.sign:n.whole]) <= limit)
}

func skipDigits(text []byte, i int) int {
	for i < len(text) && text[i]-'0' <= 9 {
		i++
	}
	return i
}

func canonicalNumber(t Type, text []byte, scratch *[]byte) ([]byte, bool) {
	n := scanNumeral(text)
	switch {
	case !n.valid(text):
		if t == Float && string(text) == "+INF" {
			return text[1:], true
		}
		return text, t == Float && !IsFinite(text)
	case t == Float && !n.isDouble(text), t != Float && n.fraction < len(text), t == Integer && !n.isInt64(text):
		return text, false
	case t == Integer && string(text[:n.whole]) == "-0":
		return text[1:2], true
	case n.canonical(text):
		return text, true
	}
	out := (*scratch)[:0]
	if text[0] == '-' {
		out = append(out, '-')
	}
	if out = append(out, text[n.sign:n.whole]...); n.digits() == 0 {
		out = append(out, '0')
	}
	if n.decimals() > 0 {
		out = append(out, text[n.whole:n.fraction]...)
	}
	*scratch = append(out, text[n.fraction:]...)
	return *scratch, true
}

// IsFinite reports whether a Float is other than NaN, INF and -INF.
func IsFinite(text []byte) bool {
	return string(text) != "NaN" && string(text) != "INF" && string(text) != "-INF"
}

// isDouble checks the exponent, and that a double neither overflows nor
// underflows to zero.
func (n numeral) isDouble(text []byte) bool {
	exponentDigits := 0
	if n.fraction < len(text) {
		exponent := text[n.fraction+1:]
		e := scanNumeral(exponent)
		if exponentDigits = e.digits(); text[n.fraction]|0x20 != 'e' || exponentDigits == 0 || e.whole < len(exponent) {
			return false
		}
	}
	if exponentDigits <= 2 && n.fraction < 200 {
		return true // too short to leave the range
	}
	f, err := strconv.ParseFloat(string(text), 64)
	return err == nil && (f != 0 || !bytes.ContainsAny(text[:n.fraction], "123456789"))
}

// AppendFloat appends the shortest canonical Float that gives back a number of 32 or 64 bits.
func AppendFloat(dst []byte, f float64, bits int) []byte {
	switch size := math.Abs(f); {
	case math.IsInf(f, 1):
		return append(dst, "INF"...)
	case math.IsInf(f, -1):
		return append(dst, "-INF"...)
	case size != 0 && (size < 1e-6 || size >= 1e21):
		return strconv.AppendFloat(dst, f, 'e', -1, bits)
	}
	return strconv.AppendFloat(dst, f, 'f', -1, bits)
}
