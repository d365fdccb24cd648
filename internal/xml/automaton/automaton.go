// Package automaton matches an element's children against a content model. It
// follows all alternatives at once, so no model makes it backtrack.
package automaton

import "slices"

// A State is a point in a model whose terms are of type T. The zero State is the end.
type State[T any] struct {
	term *T // that leads on to next[0]; nil if all of next follow at once
	next []*State[T]
}

// Term returns the state that takes one child matching term, and goes on to then.
func Term[T any](term T, then *State[T]) *State[T] {
	return &State[T]{term: &term, next: []*State[T]{then}}
}

// Either returns the state that goes on to any of the given ones, of which there is at least one.
func Either[T any](states ...*State[T]) *State[T] { return &State[T]{next: states} }

// Repeat returns the state that takes a part once or more, and goes on to then.
// part builds the part, given what follows it.
func Repeat[T any](part func(then *State[T]) *State[T], then *State[T]) *State[T] {
	again := Either(then)
	start := part(again)
	again.next = append(again.next, start)
	return start
}

// A Match is the progress of one element through its model.
type Match[T any] struct {
	waiting  []*State[T] // for a term
	complete bool
}

// Start returns the match of an element that has had no child yet.
func Start[T any](start *State[T]) Match[T] { return closure([]*State[T]{start}) }

func closure[T any](stack []*State[T]) (m Match[T]) {
	seen := map[*State[T]]bool{}
	for len(stack) > 0 {
		s := stack[len(stack)-1]
		switch stack = stack[:len(stack)-1]; {
		case seen[s]:
		case s.term != nil:
			m.waiting = append(m.waiting, s)
		case len(s.next) == 0:
			m.complete = true
		default:
			for _, next := range slices.Backward(s.next) {
				stack = append(stack, next)
			}
		}
		seen[s] = true
	}
	return m
}

// Step takes a child, and returns the first term that matches it. If none does, the
// Match is unchanged.
func (m *Match[T]) Step(matches func(T) bool) (term T, ok bool) {
	var next []*State[T]
	for _, s := range m.waiting {
		if matches(*s.term) {
			if next = append(next, s.next[0]); !ok {
				term, ok = *s.term, true
			}
		}
	}
	if ok {
		*m = closure(next)
	}
	return term, ok
}

// Complete reports whether the element may end here.
func (m *Match[T]) Complete() bool { return m.complete }

// Expected returns the first few terms that may come next.
func (m *Match[T]) Expected() (terms []T) {
	const few = 5
	for _, s := range m.waiting[:min(len(m.waiting), few)] {
		terms = append(terms, *s.term)
	}
	return terms
}
