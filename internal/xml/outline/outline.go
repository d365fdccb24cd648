// Package outline checks a small document against a table of what each element
// may hold. The specifications' own schemas are of that kind.
package outline

import (
	"fmt"
	"slices"
	"strings"

	"github.com/offramp/offramp/diag"
	"github.com/offramp/offramp/internal/xml/tree"
)

// An Element lists what an element may hold. A name in a list may end in ? for at
// most once, or * for any number; otherwise it must stand exactly once.
type Element struct {
	Section    string
	Children   string
	Ordered    bool
	Attributes string
	// Values lists, with | between them, what an attribute may be. The key "" is the element's text.
	Values map[string]string
}

// A Checker gathers the findings about one document. An element that is not in
// Elements holds only text.
type Checker struct {
	Spec, RulePrefix string // "MS-UDCX", "udcx"
	Elements         map[string]Element
	Findings         []diag.Finding
}

// Report adds a finding.
func (c *Checker) Report(severity diag.Severity, line int, rule, section, format string, args ...any) {
	c.Findings = append(c.Findings, diag.Finding{
		Line: line, Severity: severity, Rule: c.RulePrefix + "." + rule, Section: c.Spec + " " + section, Message: fmt.Sprintf(format, args...),
	})
}

// Fail adds an error.
func (c *Checker) Fail(line int, rule, section, format string, args ...any) {
	c.Report(diag.Error, line, rule, section, format, args...)
}

// Check holds n, and all below it, against the table. Children must be in n's namespace.
func (c *Checker) Check(n *tree.Node) { c.check(n, "") }

func (c *Checker) check(n *tree.Node, section string) {
	rules := c.Elements[n.Local]
	if rules.Section == "" {
		rules.Section = section
	}
	attrs := slices.DeleteFunc(slices.Clone(n.Attrs), func(a *tree.Node) bool { return a.Space != "" && a.Space != n.Space })
	for _, attr := range c.count(n, attrs, rules.Attributes, "attribute", rules.Section, false) {
		c.value(attr, n.Local+"'s "+attr.Local, rules.Values[attr.Local], rules.Section)
	}
	c.value(n, n.Local, rules.Values[""], rules.Section)
	for _, child := range c.count(n, slices.Collect(n.Elements()), rules.Children, "element", rules.Section, rules.Ordered) {
		c.check(child, rules.Section)
	}
}

// count returns the nodes that the list allows.
func (c *Checker) count(parent *tree.Node, nodes []*tree.Node, list, what, section string, ordered bool) (allowed []*tree.Node) {
	names := strings.Fields(list)
	counts, last := make([]int, len(names)), 0
	for _, n := range nodes {
		i := slices.IndexFunc(names, func(name string) bool { return strings.TrimRight(name, "?*") == n.Local })
		if i < 0 || (n.Kind == tree.Element && n.Space != parent.Space) {
			c.Fail(n.Line, "unexpected-"+what, section, "%s cannot have the %s %s", parent.Local, what, n.Name())
			continue
		}
		if counts[i]++; counts[i] == 2 && !strings.HasSuffix(names[i], "*") {
			c.Fail(n.Line, "repeated-"+what, section, "%s has more than one %s", parent.Local, n.Local)
		} else if ordered && i < last {
			c.Fail(n.Line, "order", section, "%s must come before %s", n.Local, strings.TrimRight(names[last], "?*"))
		}
		allowed, last = append(allowed, n), max(last, i)
	}
	for i, name := range names {
		if counts[i] == 0 && !strings.ContainsAny(name, "?*") {
			c.Fail(parent.Line, "missing-"+what, section, "%s lacks the %s %s", parent.Local, what, name)
		}
	}
	return allowed
}

func (c *Checker) value(n *tree.Node, what, allowed, section string) {
	if allowed == "" {
		return
	}
	if values := strings.Split(allowed, "|"); !slices.Contains(values, strings.TrimSpace(n.Text())) {
		c.Fail(n.Line, "value", section, "%s is %.40q, and must be one of %q", what, n.Text(), values)
	}
}
