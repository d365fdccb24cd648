package xslt

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/offramp/offramp/internal/xml/tree"
	"github.com/offramp/offramp/internal/xml/xpath"
)

// A decimalFormat is an xsl:decimal-format (XSLT 1.0 section 12.3).
type decimalFormat struct {
	point, group, minus, percent, perMille, zero, digit, separator string
	infinity, nan                                                  string
}

func newDecimalFormat(n *tree.Node) decimalFormat {
	attr := func(name, otherwise string) string { return cmp.Or(n.Attr(name), otherwise) }
	f := decimalFormat{
		attr("decimal-separator", "."), attr("grouping-separator", ","), attr("minus-sign", "-"), attr("percent", "%"),
		attr("per-mille", "‰"), attr("zero-digit", "0"), attr("digit", "#"), attr("pattern-separator", ";"),
		attr("infinity", "Infinity"), "NaN",
	}
	if nan, ok := n.LookupAttr("", "NaN"); ok {
		f.nan = nan
	}
	return f
}

func (r *run) formatNumber(_ xpath.Context, args []xpath.Value) (_ xpath.Value, err error) {
	var name xpath.Name
	if len(args) == 3 {
		name, err = expand(r.at, args[2].String())
	}
	format, ok := r.formats[name]
	if err != nil || !ok {
		return xpath.Value{}, fmt.Errorf("there is no decimal format %.100q", args[2].String())
	}
	const longest = 1000
	pattern := args[1].String()
	if len(pattern) > longest {
		return xpath.Value{}, fmt.Errorf("a number's pattern is longer than %d bytes", longest)
	}
	return xpath.String(format.format(args[0].Number(), pattern)), nil
}

func (f decimalFormat) format(number float64, pattern string) string {
	if math.IsNaN(number) {
		return f.nan
	}
	positive, negative, _ := strings.Cut(pattern, f.separator)
	prefix, picture, suffix := f.split(positive)
	if number < 0 && negative != "" {
		prefix, _, suffix = f.split(negative)
	} else if number < 0 {
		prefix = f.minus + prefix
	}
	if math.IsInf(number, 0) {
		return prefix + f.infinity + suffix
	}
	value := decimal.NewFromFloat(math.Abs(number))
	if strings.Contains(prefix+suffix, f.percent) {
		value = value.Shift(2)
	} else if strings.Contains(prefix+suffix, f.perMille) {
		value = value.Shift(3)
	}
	return prefix + f.digits(value, picture) + suffix
}

func (f decimalFormat) split(pattern string) (prefix, picture, suffix string) {
	active := f.digit + f.zero + f.point + f.group
	start := strings.IndexAny(pattern, active)
	if start < 0 {
		return pattern, "", ""
	}
	suffix = strings.TrimLeft(pattern[start:], active)
	return unquote(pattern[:start]), pattern[start : len(pattern)-len(suffix)], unquote(suffix)
}

func unquote(text string) string { return strings.NewReplacer("''", "'", "'", "").Replace(text) }

func (f decimalFormat) digits(value decimal.Decimal, picture string) string {
	places := func(part string) int { return strings.Count(part, f.digit) + strings.Count(part, f.zero) }
	wholePicture, fractionPicture, _ := strings.Cut(picture, f.point)
	whole, fraction, _ := strings.Cut(value.StringFixed(int32(places(fractionPicture))), ".")
	fraction = fraction[:max(len(strings.TrimRight(fraction, "0")), strings.Count(fractionPicture, f.zero))]
	if whole = padLeft(strings.TrimLeft(whole, "0"), strings.Count(wholePicture, f.zero)); whole+fraction == "" {
		whole = "0"
	}
	size, zero := 0, []rune(f.zero)[0]
	if i := strings.LastIndex(wholePicture, f.group); i >= 0 {
		size = places(wholePicture[i:])
	}
	if fraction == "" {
		return spell(whole, zero, f.group, size)
	}
	return spell(whole, zero, f.group, size) + f.point + spell(fraction, zero, "", 0)
}
