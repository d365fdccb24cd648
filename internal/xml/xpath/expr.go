package xpath

import (
	"fmt"
	"math"

	"github.com/offramp/offramp/internal/xml/tree"
)

type expr interface {
	eval(c Context) (Value, error)
}

// eval evaluates e and pays for it.
func (c Context) eval(e expr) (Value, error) {
	v, err := e.eval(c)
	if err != nil {
		return Value{}, err
	}
	return v, c.Env.Budget.Spend(1 + len(v.text)/bytesPerStep)
}

func (c Context) nodes(e expr) ([]*tree.Node, error) {
	v, err := c.eval(e)
	if err != nil {
		return nil, err
	}
	return v.Nodes()
}

func (c Context) arguments(args []expr) (values []Value, err error) {
	values = make([]Value, len(args))
	for i, arg := range args {
		if values[i], err = c.eval(arg); err != nil {
			return nil, err
		}
	}
	return values, nil
}

type constant struct{ value Value }

func (k *constant) eval(Context) (Value, error) { return k.value, nil }

type variable Name

func (v variable) eval(c Context) (Value, error) {
	if c.Env.Variable == nil {
		return Value{}, fmt.Errorf("the variable $%s is not defined", Name(v))
	}
	return c.Env.Variable(Name(v))
}

type extensionCall struct {
	name Name
	args []expr
}

func (e *extensionCall) eval(c Context) (Value, error) {
	f := c.Env.extension(e.name)
	if f == nil {
		return Value{}, fmt.Errorf("the function %s() is not known", e.name)
	}
	args, err := c.arguments(e.args)
	if err != nil {
		return Value{}, err
	}
	return f(c, args)
}

// A chain is a run of operators of one precedence. Being a list, it takes no
// stack however long it is.
type chain struct {
	first expr
	rest  []operation
}

type operation struct {
	operator string
	operand  expr
}

func (ch *chain) eval(c Context) (Value, error) {
	left, err := c.eval(ch.first)
	if err != nil {
		return Value{}, err
	}
	for _, op := range ch.rest {
		logical := op.operator == "or" || op.operator == "and"
		if logical && left.Bool() == (op.operator == "or") {
			return Bool(left.Bool()), nil
		}
		right, err := c.eval(op.operand)
		switch {
		case err != nil:
			return Value{}, err
		case logical:
			left = Bool(right.Bool())
		case isArithmetic(op.operator):
			left = Number(calculate(op.operator, c.Env.scalar(left).Number(), c.Env.scalar(right).Number()))
		default:
			left = Bool(c.Env.compare(op.operator, left, right))
		}
	}
	return left, nil
}

func isArithmetic(operator string) bool {
	return operator == "+" || operator == "-" || operator == "*" || operator == "div" || operator == "mod"
}

func calculate(operator string, a, b float64) float64 {
	switch operator {
	case "+":
		return a + b
	case "-":
		return a - b
	case "*":
		return a * b
	case "div":
		return a / b
	}
	return math.Mod(a, b)
}
