package xslt

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"

	"github.com/offramp/offramp/internal/xml/tree"
	"github.com/offramp/offramp/internal/xml/xpath"
)

type sortKey struct {
	selects                          *expression
	lang, dataType, order, caseOrder valueTemplate
}

func (c *compiler) sortKeys(parent *tree.Node) (keys []sortKey) {
	for n := range parent.Elements() {
		if n.Is(Space, "sort") {
			attr := func(name string) valueTemplate { return c.valueTemplate(n, n.Attr(name)) }
			keys = append(keys, sortKey{c.optionalExpr(n, "select", "."), attr("lang"), attr("data-type"), attr("order"), attr("case-order")})
		}
	}
	return keys
}

func (r *run) sort(nodes []*tree.Node, keys []sortKey) []*tree.Node {
	if len(keys) == 0 || len(nodes) < 2 {
		return nodes
	}
	order := make([]int, len(nodes))
	for i := range order {
		order[i] = i
	}
	for _, key := range slices.Backward(keys) {
		if compare := r.comparison(nodes, key); r.err == nil {
			slices.SortStableFunc(order, compare)
		}
	}
	sorted := make([]*tree.Node, len(nodes))
	for i, from := range order {
		sorted[i] = nodes[from]
	}
	return sorted
}

// comparison orders the indexes of nodes by one key.
func (r *run) comparison(nodes []*tree.Node, key sortKey) func(a, b int) int {
	const stepsPerNode = 32
	var texts []string
	r.each(nodes, func(r *run) {
		r.fail(key.selects.at, r.env.Budget.Spend(stepsPerNode))
		texts = append(texts, r.string(r.eval(key.selects)))
	})
	sign := 1
	if r.fill(key.order) == "descending" {
		sign = -1
	}
	if r.fill(key.dataType) == "number" {
		numbers := make([]float64, len(texts))
		for i, text := range texts {
			numbers[i] = xpath.String(text).Number()
		}
		return func(a, b int) int { return sign * cmp.Compare(numbers[a], numbers[b]) }
	}
	collator, buffer := collate.New(language.Make(r.fill(key.lang)), collate.IgnoreCase), new(collate.Buffer)
	collated := make([][]byte, len(texts))
	for i, text := range texts {
		const significant = 1024
		collated[i] = collator.KeyFromString(buffer, text[:min(len(text), significant)])
	}
	caseSign := -1
	if r.fill(key.caseOrder) == "upper-first" {
		caseSign = 1
	}
	return func(a, b int) int {
		return sign * cmp.Or(bytes.Compare(collated[a], collated[b]), caseSign*strings.Compare(texts[a], texts[b]))
	}
}
