package xpath

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/offramp/offramp/diag"
)

// These are the rules of XPath 1.0 that libxml2 departs from, and extensions.
func TestSpecification(t *testing.T) {
	doc, other := parse(t, read(t, samplePath)), parse(t, `<o><b>9</b></o>`)
	env := &Env{
		Variable: func(Name) (Value, error) { return NodeSet(other), nil },
		Function: func(name Name) Function {
			if name != (Name{"urn:p", "place"}) {
				return nil
			}
			return func(c Context, _ []Value) (Value, error) { return Number(float64(c.Position)), nil }
		},
	}
	for source, want := range map[string]string{
		"number('1e3')":                         "NaN",
		"number('-')":                           "NaN",
		"0.1 + 0.2":                             "0.30000000000000004",
		"1000000 * 1000000 * 1000000000":        "1000000000000000000000",
		"round(0.49999999999999994)":            "0",
		"//b[@k=2]/@k/following::node()[1]":     "=2;",
		"/r/@k | /r/namespace::p":               "p=urn:p;k=0;",
		"//p:*/@p:k":                            "p:k=7;",
		"count((/ | $other | / | $other)//b)":   "5",
		"count(($other//b | //b)/ancestor::*)":  "4",
		"//b[p:place() = 2]/@k":                 "k=5;k=6;",
		"false() and p:unknown() or p:place()":  "true",
		strings.Repeat("1 + ", 100_000) + "0.5": "100000.5",
	} {
		if got := show(eval(t, source, Context{Node: doc, Env: env})); got != want {
			t.Errorf("%.60s = %s, want %s", source, got, want)
		}
	}
}

func TestErrors(t *testing.T) {
	doc := parse(t, "<r/>")
	for source, want := range map[string]string{
		"": "found the end", "a[": "character 3", "a b": `found "b"`, "'a": "closing quote", "q:a": `prefix "q"`,
		"up::a": "an axis", "count()": "0 arguments", "count(1)": "node-set", "1/a": "node-set",
		"$v": "$v", "p:f()": "{urn:p}f()", "a#": "'#'", "/#": "'#'",
	} {
		if _, err := try(source, Context{Node: doc}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %s", source, err, want)
		}
	}
}

func TestLimits(t *testing.T) {
	doc := parse(t, "<r>"+strings.Repeat("<a/>", 100)+"</r>")
	for _, source := range []string{strings.Repeat("(", 1e5), "//*[//*[//*[//*]]]", "//a[/r = 1]"} {
		if _, err := try(source, Context{Node: doc, Env: &Env{Budget: NewBudget(5000)}}); !errors.Is(err, diag.ErrLimit) {
			t.Errorf("%.20s: got %v, want a limit", source, err)
		}
	}
}

// XSLT 1.0 section 5.2: a node matches if the pattern selects it from some context.
func TestPatternsMatchWhatTheySelect(t *testing.T) {
	doc := parse(t, read(t, samplePath))
	all := eval(t, "/ | //node() | //@* | //namespace::*", Context{Node: doc}).nodes
	for source, priority := range map[string]float64{
		"/": .5, "b": 0, "@k": 0, "*": -.5, "p:*": -.25, "@*": -.5, "node()": -.5, "text()": -.5,
		"processing-instruction('first')": 0, "/r/a": .5, "//b": .5, "r/a//b": .5, "/r//a//@k": .5, "/a//b": .5,
		"b[2]": .5, "a/b[last()]": .5, "b[@k > 2][1]": .5, "id('x')": .5, "id('x')//b": .5, "a | b[1]": 0,
	} {
		p, err := CompilePattern(source, resolve)
		if err != nil {
			t.Fatal(err)
		}
		if got := p.Alternatives[0].Priority(); got != priority {
			t.Errorf("%s has priority %v, want %v", source, got, priority)
		}
		env, selected := &Env{}, all[:0:0]
		for _, n := range all {
			selected = append(selected, eval(t, source, Context{Node: n}).nodes...)
		}
		for _, n := range all {
			if got, err := p.Match(n, env); err != nil || got != slices.Contains(selected, n) {
				t.Errorf("%s on %s: got %v, %v", source, show(NodeSet(n)), got, err)
			}
		}
	}
	for _, source := range []string{"", ".", "a/..", "ancestor::a", "count(a)", "a|", "1"} {
		if _, err := CompilePattern(source, nil); err == nil {
			t.Errorf("%q compiled as a pattern", source)
		}
	}
}

func TestManySiblingsTakeLinearSteps(t *testing.T) {
	const siblings = 100_000
	doc := parse(t, "<r>"+strings.Repeat("<a/>", siblings)+"</r>")
	c := Context{Node: doc, Env: &Env{Budget: NewBudget(50 * siblings)}}
	p, err := CompilePattern("a[position() mod 2 = 0]", nil)
	if err != nil {
		t.Fatal(err)
	}
	for i, n := range doc.Root().Children {
		if got, err := p.Match(n, c.Env); err != nil || got != (i%2 == 1) {
			t.Fatalf("child %d: got %v, %v", i, got, err)
		}
	}
	if got := eval(t, "count(//a/preceding-sibling::a[1])", c).Number(); got != siblings-1 {
		t.Errorf("got %v nodes", got)
	}
}

func FuzzCompile(f *testing.F) {
	for _, source := range expressions(f)[:60] {
		f.Add(source)
	}
	doc := parse(f, read(f, samplePath))
	f.Fuzz(func(t *testing.T, source string) {
		env := &Env{Budget: NewBudget(10_000)}
		v, err := try(source, Context{Node: doc, Env: env})
		if err == nil && !slices.Equal(v.nodes, env.Sort(slices.Clone(v.nodes))) {
			t.Errorf("%s is not in document order", source)
		}
		if p, err := CompilePattern(source, resolve); err == nil {
			for n := range doc.Descendants() {
				_, _ = p.Match(n, env) // must not panic
			}
		}
	})
}
