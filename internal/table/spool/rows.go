package spool

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/offramp/offramp/internal/table"
)

// Rows parks the rows of one table. It is a [table.Appender] that fills in the
// shapes of the table's columns.
type Rows struct {
	*File
	table *table.Table
}

// NewRows creates a place for t's rows in dir.
func NewRows(dir string, t *table.Table) (*Rows, error) {
	file, err := NewFile(dir)
	if err != nil {
		return nil, err
	}
	return &Rows{File: file, table: t}, nil
}

// NewBatch implements [table.Appender].
func (r *Rows) NewBatch() table.Batch {
	return &batch{rows: r, shapes: make([]table.Shape, len(r.table.Columns))}
}

// CopyTo hands every row to dst, in order. It can be called once.
func (r *Rows) CopyTo(ctx context.Context, dst table.Appender) error {
	out, row := dst.NewBatch(), make([]table.Value, len(r.table.Columns))
	var chunk []byte
	for {
		var err error
		if chunk, err = r.Next(chunk); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		for rest := chunk; len(rest) > 0; out.Add(row) {
			for i := range row {
				row[i].Kind = table.Kind(rest[0])
				row[i].Text, rest = CutBytes(rest[1:])
			}
		}
		if err := cmp.Or(ctx.Err(), out.Flush()); err != nil {
			return err
		}
	}
}

type batch struct {
	rows   *Rows
	chunk  []byte
	shapes []table.Shape
}

func (b *batch) Add(row []table.Value) {
	for i, value := range row {
		b.shapes[i].Observe(b.rows.table.Columns[i].Type, value)
		b.chunk = AppendBytes(append(b.chunk, byte(value.Kind)), value.Text)
	}
}

func (b *batch) Flush() error {
	if len(b.chunk) == 0 {
		return nil
	}
	for i, shape := range b.shapes {
		b.rows.table.Columns[i].Shape.Merge(shape)
	}
	err := b.rows.Append(b.chunk)
	b.chunk = b.chunk[:0]
	return err
}
