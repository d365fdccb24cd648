package table

import (
	"strconv"
	"strings"
)

// A Builder adds rows to a table cell by cell, from Go values.
type Builder struct {
	batch Batch
	row   []Value
	text  []byte
}

// NewBuilder returns a Builder with a batch of its own.
func NewBuilder(dst Appender) *Builder { return &Builder{batch: dst.NewBatch()} }

// Text adds a cell in canonical form. What is not UTF-8 in it, as in a file's
// name from an old system, becomes U+FFFD.
func (b *Builder) Text(s string) *Builder {
	return b.cell(append(b.text, strings.ToValidUTF8(s, "\ufffd")...))
}

// Optional is Text, with NULL for the empty string.
func (b *Builder) Optional(s string) *Builder {
	if s == "" {
		return b.Null()
	}
	return b.Text(s)
}

// Int adds an Integer.
func (b *Builder) Int(n int64) *Builder { return b.cell(strconv.AppendInt(b.text, n, 10)) }

// Null adds a NULL.
func (b *Builder) Null() *Builder {
	b.row = append(b.row, Value{})
	return b
}

func (b *Builder) cell(grown []byte) *Builder {
	b.row, b.text = append(b.row, Of(grown[len(b.text):])), grown
	return b
}

// End ends the row.
func (b *Builder) End() {
	b.batch.Add(b.row)
	b.row, b.text = b.row[:0], b.text[:0]
}

// Flush appends the rows so far to the table.
func (b *Builder) Flush() error { return b.batch.Flush() }
