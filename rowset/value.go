package rowset

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"time"

	"github.com/offramp/offramp/internal/table"
)

// ErrNull is returned when a NULL is asked for as a number, a time or the like.
var ErrNull = errors.New("the value is NULL")

// A Value is one field of a row. The zero Value is NULL.
//
// It holds text, so that nothing is rounded or moved to another zone, in one form
// for each type: numbers as JSON writes them, true and false, ISO 8601, and
// lower-case hex.
type Value struct{ cell table.Value }

// Text returns the value with the given text, in any form that its column's type has.
func Text(s string) Value { return Value{table.Of([]byte(s))} }

// Raw is Text for bytes, which it does not copy.
func Raw(text []byte) Value { return Value{table.Of(text)} }

// IsNull reports whether the value is NULL, which the empty string is not.
func (v Value) IsNull() bool { return v.cell.Kind == table.Null }

// Misfit reports whether the text read is no value of its column's type. It is
// then kept as it stands.
func (v Value) Misfit() bool { return v.cell.Kind == table.Misfit }

// String returns the text, or "" for NULL.
func (v Value) String() string { return string(v.cell.Text) }

// Raw returns the text without copying it.
func (v Value) Raw() []byte { return v.cell.Text }

func parse[T any](v Value, parser func(string) (T, error)) (T, error) {
	if v.IsNull() {
		var zero T
		return zero, ErrNull
	}
	return parser(v.String())
}

// Int64 returns an integer.
func (v Value) Int64() (int64, error) {
	return parse(v, func(s string) (int64, error) { return strconv.ParseInt(s, 10, 64) })
}

// Uint64 returns an unsigned integer.
func (v Value) Uint64() (uint64, error) {
	return parse(v, func(s string) (uint64, error) { return strconv.ParseUint(s, 10, 64) })
}

// Float64 returns the double that is nearest to a number.
func (v Value) Float64() (float64, error) {
	return parse(v, func(s string) (float64, error) { return strconv.ParseFloat(s, 64) })
}

// Rat returns a number exactly.
func (v Value) Rat() (*big.Rat, error) {
	return parse(v, func(s string) (*big.Rat, error) {
		if n, ok := new(big.Rat).SetString(s); ok && !v.Misfit() {
			return n, nil
		}
		return nil, fmt.Errorf("%.40q is not a number", s)
	})
}

// Bool returns a boolean.
func (v Value) Bool() (bool, error) { return parse(v, strconv.ParseBool) }

// Bytes returns binary data.
func (v Value) Bytes() ([]byte, error) { return parse(v, hex.DecodeString) }

// Time returns a date, a time of day or both. ADO writes no zone; a value without
// one is given in UTC.
func (v Value) Time() (time.Time, error) {
	return parse(v, func(string) (time.Time, error) { return table.ParseMoment(v.cell.Text) })
}

// State is a row's standing among pending changes.
type State uint8

// The states of a row.
const (
	Unchanged State = iota
	Inserted
	Updated
	Deleted
)

func (s State) String() string {
	if s > Deleted {
		return "State(" + strconv.Itoa(int(s)) + ")"
	}
	return [...]string{"unchanged", "inserted", "updated", "deleted"}[s]
}

// A Row is one row, with the rows inside it.
type Row struct {
	Schema *Schema // of its table
	// Values has one value for each column that Schema had when the row was read.
	Values   []Value
	State    State
	Original []Value // before an update; nil in every other state
	Children []*Row  // of all child tables, in the file's order
	Line     int
}

// Get returns the value of the first column with the given name. It is NULL if
// there is no such column.
func (r *Row) Get(name string) Value {
	for i, value := range r.Values {
		if r.Schema.Columns[i].Name == name {
			return value
		}
	}
	return Value{}
}

// Clone returns a copy of the row that outlives the next read.
func (r *Row) Clone() *Row {
	clone := *r
	clone.Values, clone.Original, clone.Children = cloneValues(r.Values), cloneValues(r.Original), nil
	for _, child := range r.Children {
		clone.Children = append(clone.Children, child.Clone())
	}
	return &clone
}

func cloneValues(values []Value) (clones []Value) {
	for _, v := range values {
		v.cell.Text = bytes.Clone(v.cell.Text)
		clones = append(clones, v)
	}
	return clones
}
