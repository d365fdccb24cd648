package view

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/offramp/offramp/internal/xml/tree"
	"github.com/offramp/offramp/internal/xml/xpath"
)

func numbers(c xpath.Context, v xpath.Value) []float64 {
	nodes, err := v.Nodes()
	if err != nil {
		return []float64{v.Number()}
	}
	list := make([]float64, len(nodes))
	for i, n := range nodes {
		list[i] = xpath.String(c.Env.Text(n)).Number()
	}
	return list
}

func aggregate(of func([]float64) float64) xpath.Function {
	return xpath.Takes(1, 1, func(c xpath.Context, args []xpath.Value) (xpath.Value, error) {
		if list := numbers(c, args[0]); len(list) > 0 {
			return xpath.Number(of(list)), nil
		}
		return xpath.Number(math.NaN()), nil
	})
}

func average(list []float64) (sum float64) {
	for _, number := range list {
		sum += number
	}
	return sum / float64(len(list))
}

// zeroForBlank is xdMath:Nz.
func zeroForBlank(c xpath.Context, args []xpath.Value) (xpath.Value, error) {
	nodes, err := args[0].Nodes()
	if err != nil {
		nodes = []*tree.Node{textNode(args[0].String())}
	}
	if len(nodes) == 0 {
		return xpath.NodeSet(textNode("0")), nil
	}
	texts := make([]string, len(nodes))
	for i, n := range nodes {
		if texts[i] = c.Env.Text(n); strings.TrimSpace(texts[i]) == "" {
			texts[i] = "0"
		}
	}
	return nodesOf(texts), nil
}

func nodesOf(texts []string) xpath.Value {
	doc := &tree.Node{Kind: tree.Document}
	for i, text := range texts {
		doc.Children = append(doc.Children, &tree.Node{Kind: tree.Text, Value: text, Parent: doc, Index: i, Order: i + 1})
	}
	return xpath.NodeSet(doc.Children...)
}

// evaluate is xdMath:Eval. The expression has the prefixes of the node it is given.
func evaluate(c xpath.Context, args []xpath.Value) (xpath.Value, error) {
	nodes, err := args[0].Nodes()
	if len(nodes) == 0 {
		return xpath.Value{}, err
	}
	const stepsPerByte = 64 // which also bounds an expression that evaluates itself
	if err := c.Env.Budget.Spend(stepsPerByte * (len(args[1].String()) + 64)); err != nil {
		return xpath.Value{}, err
	}
	expr, err := xpath.Compile(args[1].String(), nodes[0].Resolve)
	texts := make([]string, len(nodes))
	for i := 0; i < len(nodes) && err == nil; i++ {
		var value xpath.Value
		value, err = expr.Eval(xpath.Context{Node: nodes[i], Env: c.Env})
		texts[i] = value.String()
	}
	return nodesOf(texts), err
}

func add(unit time.Duration) xpath.Function {
	return pure(2, func(args []xpath.Value) xpath.Value {
		for _, layout := range []string{time.DateOnly, "2006-01-02T15:04:05", time.RFC3339, time.TimeOnly} {
			t, err := time.Parse(layout, args[0].String())
			if count := args[1].Number(); err == nil && !math.IsNaN(count) {
				if layout == time.DateOnly && unit == time.Second {
					layout += "T15:04:05"
				}
				return xpath.String(t.Add(time.Duration(count) * unit).Format(layout))
			}
		}
		return xpath.String("")
	})
}

func match(c xpath.Context, args []xpath.Value) (xpath.Value, error) {
	text, source := args[0].String(), args[1].String()
	if err := c.Env.Budget.Spend((len(text) + 64) * len(source)); err != nil {
		return xpath.Value{}, err
	}
	pattern, err := regexp.Compile("^(?:" + source + ")$")
	return xpath.Bool(err == nil && pattern.MatchString(text)), err
}

// formula returns a function that a designer can use in a formula.
func formula(name string) xpath.Function {
	switch name {
	case "xdMath:Nz":
		return xpath.Takes(1, 1, zeroForBlank)
	case "xdMath:Eval":
		return xpath.Takes(2, 2, evaluate)
	case "xdMath:Avg":
		return aggregate(average)
	case "xdMath:Min":
		return aggregate(slices.Min[[]float64])
	case "xdMath:Max":
		return aggregate(slices.Max[[]float64])
	case "xdDate:AddDays":
		return add(24 * time.Hour)
	case "xdDate:AddSeconds":
		return add(time.Second)
	case "xdUtil:Match":
		return xpath.Takes(2, 2, match)
	}
	return nil
}
