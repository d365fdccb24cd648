package table

import "context"

// A Stream adds rows to a table from one goroutine, and flushes as they mount up.
type Stream struct {
	batch   Batch
	pending int
}

// NewStream returns a Stream into dst.
func NewStream(dst Appender) *Stream { return &Stream{batch: dst.NewBatch()} }

// Add adds a row, and keeps no reference to it.
func (s *Stream) Add(ctx context.Context, row []Value) error {
	const flushAfter, cellSize = 1 << 20, 8
	s.batch.Add(row)
	for i := range row {
		s.pending += cellSize + len(row[i].Text)
	}
	if s.pending < flushAfter {
		return nil
	}
	return s.Flush(ctx)
}

// Flush appends the rows so far to the table.
func (s *Stream) Flush(ctx context.Context) error {
	if s.pending = 0; ctx.Err() != nil {
		return ctx.Err()
	}
	return s.batch.Flush()
}
