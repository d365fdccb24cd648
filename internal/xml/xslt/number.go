package xslt

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/offramp/offramp/internal/xml/tree"
	"github.com/offramp/offramp/internal/xml/xpath"
)

// A numbering is an xsl:number (XSLT 1.0 section 7.7).
type numbering struct {
	at          *tree.Node
	count, from *xpath.Pattern
	// stable says that no variable can change what it counts.
	stable bool
}

// counted is the last answer, from which numbering the next node goes on.
type counted struct {
	node   *tree.Node
	number int
}

func (c *compiler) number(n *tree.Node) instruction {
	attr := func(name string) valueTemplate { return c.valueTemplate(n, n.Attr(name)) }
	value, format, separator, size := c.optionalExpr(n, "value", ""), attr("format"), attr("grouping-separator"), attr("grouping-size")
	by := &numbering{at: n, stable: !strings.Contains(n.Attr("count")+n.Attr("from"), "$")}
	if n.Attr("count") != "" {
		by.count = c.pattern(n, "count")
	}
	if n.Attr("from") != "" {
		by.from = c.pattern(n, "from")
	}
	return func(r *run) {
		var numbers []int
		if value == nil {
			numbers = r.place(by)
		} else if v := r.eval(value).Number(); v >= 0.5 && v < math.MaxInt32 {
			numbers = []int{int(v + 0.5)}
		} else {
			r.text(xpath.Number(v).String(), false)
			return
		}
		group, _ := strconv.Atoi(r.fill(size))
		r.text(formatList(numbers, r.fill(format), r.fill(separator), group), false)
	}
}

func (r *run) counts(by *numbering, n *tree.Node) bool {
	if by.count != nil {
		return r.matches(by.count, by.at, n)
	}
	current := r.focus.Node
	return n.Kind == current.Kind && n.Local == current.Local && n.Space == current.Space
}

func (r *run) stops(by *numbering, n *tree.Node) bool {
	return by.from != nil && r.matches(by.from, by.at, n)
}

// place returns the numbers of the current node.
func (r *run) place(by *numbering) (numbers []int) {
	level := by.at.Attr("level")
	if level == "any" {
		if number := r.countBack(by, r.focus.Node, before, true); number > 0 {
			return []int{number}
		}
		return nil
	}
	for n := r.focus.Node; n != nil && (n == r.focus.Node || !r.stops(by, n)); n = n.Parent {
		if r.counts(by, n) {
			if numbers = append(numbers, r.countBack(by, n, previousSibling, false)); level != "multiple" {
				break
			}
		}
	}
	slices.Reverse(numbers)
	return numbers
}

func (r *run) countBack(by *numbering, start *tree.Node, previous func(*tree.Node) *tree.Node, stops bool) (number int) {
	last := r.numbered[by]
	for n := start; n != nil && r.err == nil; n = previous(n) {
		r.fail(by.at, r.env.Budget.Spend(1))
		counts := r.counts(by, n)
		if counts && n == last.node {
			number += last.number
			break
		}
		if counts {
			number++
		}
		if stops && r.stops(by, n) {
			break
		}
	}
	if by.stable && r.counts(by, start) {
		r.numbered[by] = counted{start, number}
	}
	return number
}

func previousSibling(n *tree.Node) *tree.Node {
	if n.Index == 0 || n.Kind == tree.Attribute || n.Kind == tree.Namespace {
		return nil
	}
	return n.Parent.Children[n.Index-1]
}

func before(n *tree.Node) *tree.Node {
	if sibling := previousSibling(n); sibling != nil {
		return sibling.Last()
	}
	return n.Parent
}

// formatList follows XSLT 1.0 section 7.7.1.
func formatList(numbers []int, format, groupSeparator string, groupSize int) string {
	isAlphanumeric := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) }
	take := func(alphanumeric bool) string {
		rest := strings.TrimLeftFunc(format, func(r rune) bool { return isAlphanumeric(r) == alphanumeric })
		taken := format[:len(format)-len(rest)]
		format = rest
		return taken
	}
	var text strings.Builder
	text.WriteString(take(false))
	token, separator, next := "1", ".", ""
	for i, number := range numbers {
		if format != "" {
			separator, token = cmp.Or(next, separator), take(true)
			next = take(false)
		}
		if i > 0 {
			text.WriteString(separator)
		}
		text.WriteString(formatToken(number, token, groupSeparator, groupSize))
	}
	for format != "" {
		_, next = take(true), take(false)
	}
	return text.String() + next
}

func formatToken(number int, token, separator string, size int) (text string) {
	switch {
	case token == "a" || token == "A":
		for ; number > 0; number = (number - 1) / 26 {
			text = string(rune(token[0])+rune((number-1)%26)) + text
		}
		return text
	case token == "I" && number < 4000:
		return roman(number)
	case token == "i" && number < 4000:
		return strings.ToLower(roman(number))
	}
	one, width := '1', 1
	if last, _ := utf8.DecodeLastRuneInString(token); unicode.IsDigit(last) && unicode.IsDigit(last-1) && !unicode.IsDigit(last-2) {
		one, width = last, utf8.RuneCountInString(token)
	}
	return spell(padLeft(strconv.Itoa(number), width), one-1, separator, size)
}

func roman(number int) string {
	var text strings.Builder
	values := []int{1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1}
	for i, numeral := range strings.Fields("M CM D CD C XC L XL X IX V IV I") {
		text.WriteString(strings.Repeat(numeral, number/values[i]))
		number %= values[i]
	}
	return text.String()
}

func padLeft(digits string, width int) string {
	return strings.Repeat("0", max(width-len(digits), 0)) + digits
}

// spell writes digits in the script of zero, in groups of the given size.
func spell(digits string, zero rune, separator string, size int) string {
	var text strings.Builder
	for i, digit := range digits {
		if i > 0 && size > 0 && (len(digits)-i)%size == 0 {
			text.WriteString(separator)
		}
		text.WriteRune(zero + digit - '0')
	}
	return text.String()
}
