package xslt

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/offramp/offramp/internal/xml/tree"
	"github.com/offramp/offramp/internal/xml/xpath"
)

// A run is one transformation. It keeps its first error, after which every
// expression is empty and so every loop ends.
type run struct {
	*Stylesheet
	opts Options
	env  xpath.Env
	root *tree.Node
	out  builder
	err  error

	focus xpath.Context // XSLT's current node and node list
	at    *tree.Node    // the stylesheet element being evaluated
	rule  *template     // the current template rule
	scope []binding     // the local variables, innermost last
	frame int           // where the current template's begin
	depth int

	values    map[xpath.Name]*xpath.Value // of globals; nil while one is being computed
	indexes   map[keyIndex]map[string][]*tree.Node
	documents map[string]*tree.Node
	ids       map[*tree.Node]int
	numbered  map[*numbering]counted
}

type binding struct {
	name  xpath.Name
	value xpath.Value
}

func newRun(s *Stylesheet, opts Options) *run {
	r := &run{
		Stylesheet: s, opts: opts,
		values: map[xpath.Name]*xpath.Value{}, indexes: map[keyIndex]map[string][]*tree.Node{},
		documents: map[string]*tree.Node{}, ids: map[*tree.Node]int{}, numbered: map[*numbering]counted{},
	}
	r.env = xpath.Env{Variable: r.lookUp, Function: r.function, Budget: cmp.Or(opts.Budget, xpath.NewBudget(maxSteps))}
	r.focus.Env = &r.env
	return r
}

func (r *run) fail(at *tree.Node, err error) {
	if err != nil && r.err == nil {
		r.err = r.errorAt(at, err)
	}
}

// nested runs an instruction that may lead back to itself.
func (r *run) nested(at *tree.Node, body instruction) {
	const stepsPerCall = 4
	if r.fail(at, r.env.Budget.Spend(stepsPerCall)); r.depth == maxDepth {
		r.fail(at, errDepth)
	}
	if r.err == nil {
		r.depth++
		body(r)
		r.depth--
	}
}

// each makes every node the current one in turn.
func (r *run) each(nodes []*tree.Node, body instruction) {
	outer := r.focus
	for i, n := range nodes {
		if r.fail(nil, r.env.Budget.Spend(1)); r.err != nil {
			break
		}
		r.focus.Node, r.focus.Position, r.focus.Size = n, i+1, len(nodes)
		body(r)
	}
	r.focus = outer
}

func (r *run) applyTemplates(nodes []*tree.Node, mode xpath.Name, args []binding) {
	rules := r.rules[mode]
	r.each(nodes, func(r *run) { r.applyRule(rules, mode, args) })
}

func (r *run) applyRule(rules []rule, mode xpath.Name, args []binding) {
	n := r.focus.Node
	for i := range rules {
		if rule := &rules[i]; r.matches(rule.match, rule.at, n) {
			outer := r.rule
			r.rule = rule.template
			r.call(rule.template, args)
			r.rule = outer
			return
		}
	}
	switch n.Kind {
	case tree.Document, tree.Element:
		r.nested(nil, func(r *run) { r.applyTemplates(n.Children, mode, nil) })
	case tree.Text, tree.Attribute:
		r.copied(n)
		r.text(n.Value, false)
	default:
	}
}

func (r *run) call(t *template, args []binding) {
	outer := r.frame
	r.frame = len(r.scope)
	r.nested(t.at, func(r *run) {
		for _, param := range t.params {
			if i := slices.IndexFunc(args, func(arg binding) bool { return arg.name == param.name }); i >= 0 {
				r.scope = append(r.scope, args[i])
			} else {
				r.declare(param)
			}
		}
		t.body(r)
	})
	r.scope, r.frame = r.scope[:r.frame], outer
}

// A variable is an xsl:variable, xsl:param or xsl:with-param.
type variable struct {
	name    xpath.Name
	at      *tree.Node
	selects *expression
	body    instruction
}

func (c *compiler) variable(n *tree.Node) *variable {
	v := &variable{name: c.name(n, "name"), at: n, selects: c.optionalExpr(n, "select", "")}
	if slices.ContainsFunc(n.Children, isSignificant) {
		v.body = c.sequence(n.Children)
	}
	return v
}

func (c *compiler) variables(parent *tree.Node, local string) (list []*variable) {
	for n := range parent.Elements() {
		if n.Is(Space, local) {
			list = append(list, c.variable(n))
		}
	}
	return list
}

func (r *run) value(v *variable) xpath.Value {
	switch {
	case v.selects != nil:
		return r.eval(v.selects)
	case v.body != nil:
		return xpath.NodeSet(r.fragment(func() { v.body(r) }))
	}
	return xpath.String("")
}

func (r *run) declare(v *variable) {
	value := r.value(v)
	r.scope = append(r.scope, binding{v.name, value})
}

func (r *run) bind(variables []*variable) (args []binding) {
	for _, v := range variables {
		args = append(args, binding{v.name, r.value(v)})
	}
	return args
}

func (r *run) lookUp(name xpath.Name) (xpath.Value, error) {
	for _, b := range slices.Backward(r.scope[r.frame:]) {
		if b.name == name {
			return b.value, nil
		}
	}
	value, begun := r.values[name]
	switch global := r.globals[name]; {
	case value != nil:
	case global == nil:
		return xpath.Value{}, fmt.Errorf("there is no variable $%s", name)
	case begun:
		return xpath.Value{}, fmt.Errorf("the variable $%s depends on itself", name)
	default:
		r.values[name], value = nil, new(xpath.Value)
		r.apart(global.at, []*tree.Node{r.root}, func(r *run) { *value = r.value(global) })
		r.values[name] = value
	}
	return *value, r.err
}

// apart visits nodes with no local variable in sight.
func (r *run) apart(at *tree.Node, nodes []*tree.Node, body instruction) {
	outer := r.frame
	r.frame = len(r.scope)
	r.nested(at, func(r *run) { r.each(nodes, body) })
	r.frame = outer
}
