package xpath

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/offramp/offramp/diag"
	"github.com/offramp/offramp/internal/xml/tree"
)

// A Function is an extension function. It must not keep args.
type Function func(c Context, args []Value) (Value, error)

// Takes returns f behind a check of the number of its arguments.
func Takes(least, most int, f Function) Function {
	return func(c Context, args []Value) (Value, error) {
		if len(args) < least || len(args) > most {
			return Value{}, fmt.Errorf("it takes %d to %d arguments, not %d", least, most, len(args))
		}
		return f(c, args)
	}
}

// An Env is what a series of evaluations on one goroutine shares. Within it,
// documents keep their order and namespace nodes their identity; trees must not
// change once it has seen them. The zero Env is ready to use.
type Env struct {
	// Variable returns a variable's value, or an error if there is none.
	Variable func(Name) (Value, error)
	// Function returns an extension function, or nil if there is none.
	Function func(Name) Function
	// Budget bounds the work. Nil means no bound.
	Budget *Budget

	ranks      map[*tree.Node]int
	namespaces map[*tree.Node][]*tree.Node
	ids        map[*tree.Node]map[string]*tree.Node
	selections map[selection][]*tree.Node
}

// HasFunction reports whether name is a core function or an extension.
func (e *Env) HasFunction(name Name) bool {
	_, isCore := coreFunction(name)
	return isCore || e.extension(name) != nil
}

func (e *Env) extension(name Name) Function {
	if e.Function == nil {
		return nil
	}
	return e.Function(name)
}

// A Budget counts steps: a node visited, an operation, or a few bytes of text.
// It belongs to one goroutine.
type Budget struct{ limit, spent int64 }

const bytesPerStep = 16

// NewBudget returns a Budget of so many steps.
func NewBudget(steps int64) *Budget { return &Budget{limit: steps} }

// Spend takes steps. Once too many are taken, it always returns an error that
// wraps [diag.ErrLimit].
func (b *Budget) Spend(steps int) error {
	if b == nil {
		return nil
	}
	if b.spent += int64(steps); b.spent > b.limit {
		return fmt.Errorf("%w: evaluation takes more than %d steps", diag.ErrLimit, b.limit)
	}
	return nil
}

// charge takes steps, and leaves an overdraft for the next Spend to report.
func (b *Budget) charge(steps int) {
	if b != nil {
		b.spent += int64(steps)
	}
}

// Text returns the string-value of n, and charges for the walk.
func (e *Env) Text(n *tree.Node) string {
	if e.Budget.Spend(1) != nil {
		return "" // never seen: Context.eval fails on the same overdraft
	}
	text := n.Text()
	e.Budget.charge(max(n.Last().Order-n.Order, 0) + len(text)/bytesPerStep)
	return text
}

// scalar replaces a node-set by its string, at the budget's cost.
func (e *Env) scalar(v Value) Value {
	if len(v.nodes) == 0 {
		return v
	}
	return String(e.Text(v.nodes[0]))
}

// Sort puts nodes in document order and drops duplicates, in place. Documents
// are ordered by when the Env first had to tell them apart.
func (e *Env) Sort(nodes []*tree.Node) []*tree.Node {
	if len(nodes) < 2 {
		return nodes
	}
	e.Budget.charge(len(nodes))
	compare, first := compareInDocument, nodes[0].Document()
	if slices.ContainsFunc(nodes, func(n *tree.Node) bool { return n.Document() != first }) {
		compare = func(a, b *tree.Node) int {
			return cmp.Or(cmp.Compare(e.rank(a), e.rank(b)), compareInDocument(a, b))
		}
	}
	if !slices.IsSortedFunc(nodes, compare) {
		slices.SortFunc(nodes, compare)
	}
	return slices.Compact(nodes)
}

func (e *Env) rank(n *tree.Node) int {
	return remember(&e.ranks, n.Document(), func() int { return len(e.ranks) })
}

// compareInDocument relies on namespace nodes sharing their element's Order.
func compareInDocument(a, b *tree.Node) int {
	if a.Order != b.Order {
		return cmp.Compare(a.Order, b.Order)
	}
	return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Index, b.Index))
}

// Namespaces returns the namespace nodes of an element, ordered by prefix.
func (e *Env) Namespaces(element *tree.Node) []*tree.Node {
	if element.Kind != tree.Element {
		return nil
	}
	return remember(&e.namespaces, element, func() []*tree.Node {
		bindings := []tree.Binding{{Prefix: "xml", Space: tree.XMLSpace}}
		for n := element; n != nil; n = n.Parent {
			bindings = append(bindings, n.Bindings...)
		}
		const stepsPerNode = 16 // these nodes stay in memory
		e.Budget.charge(len(bindings) * stepsPerNode)
		slices.SortStableFunc(bindings, func(a, b tree.Binding) int { return cmp.Compare(a.Prefix, b.Prefix) })
		var nodes []*tree.Node
		for i, b := range bindings {
			if shadowed := i > 0 && bindings[i-1].Prefix == b.Prefix; !shadowed && b.Space != "" {
				nodes = append(nodes, &tree.Node{
					Kind: tree.Namespace, Local: b.Prefix, Value: b.Space,
					Parent: element, Index: len(nodes), Order: element.Order, Line: element.Line,
				})
			}
		}
		return nodes
	})
}

func remember[K comparable, V any](cache *map[K]V, key K, compute func() V) V {
	value, ok := (*cache)[key]
	if !ok {
		if *cache == nil {
			*cache = map[K]V{}
		}
		value = compute()
		(*cache)[key] = value
	}
	return value
}
