package xpath

import (
	"math"
	"strings"
	"unicode/utf8"
)

func stringTest(test func(s, part string) bool) *function {
	return &function{2, 2, scalars, BoolType, func(_ Context, args []Value) Value {
		return Bool(test(args[0].String(), args[1].String()))
	}}
}

// concat pays before it allocates, since a loop can double a string each time.
func concat(c Context, args []Value) Value {
	const bytesPerStep = 4
	for _, arg := range args {
		if c.Env.Budget.Spend(len(arg.String())/bytesPerStep) != nil {
			return String("") // never seen: Context.eval fails on the same overdraft
		}
	}
	var joined strings.Builder
	for _, arg := range args {
		joined.WriteString(arg.String())
	}
	return String(joined.String())
}

func substringBefore(_ Context, args []Value) Value {
	if before, _, found := strings.Cut(args[0].String(), args[1].String()); found {
		return String(before)
	}
	return String("")
}

func substringAfter(_ Context, args []Value) Value {
	_, after, _ := strings.Cut(args[0].String(), args[1].String())
	return String(after)
}

func substring(_ Context, args []Value) Value {
	s, first, end := args[0].String(), round(args[1].Number()), math.Inf(1)
	if len(args) == 3 {
		end = first + round(args[2].Number())
	}
	if first < end { // and so neither is NaN
		return String(s[offsetOf(s, first):offsetOf(s, end)])
	}
	return String("")
}

// offsetOf returns where the character at a position, counted from 1, starts.
func offsetOf(s string, position float64) int {
	if position <= float64(len(s)) {
		for offset := range s {
			if position--; position < 1 {
				return offset
			}
		}
	}
	return len(s)
}

func stringLength(_ Context, args []Value) Value {
	return Number(float64(utf8.RuneCountInString(args[0].String())))
}

func normalizeSpace(_ Context, args []Value) Value {
	return String(strings.Join(strings.FieldsFunc(args[0].String(), isSpace), " "))
}

func translate(_ Context, args []Value) Value {
	const drop = -1
	to, mapping := []rune(args[2].String()), map[rune]rune{}
	for i, r := range []rune(args[1].String()) {
		if _, seen := mapping[r]; seen {
			continue
		}
		mapping[r] = drop
		if i < len(to) {
			mapping[r] = to[i]
		}
	}
	return String(strings.Map(func(r rune) rune {
		if replacement, ok := mapping[r]; ok {
			return replacement
		}
		return r
	}, args[0].String()))
}
