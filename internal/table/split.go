package table

// Create starts every part in w. The Appender takes rows of the logical table.
func (l *Layout) Create(w Writer) (Appender, error) {
	if len(l.Parts) == 1 {
		return w.Create(l.Parts[0].Table)
	}
	split := splitAppender{parts: l.Parts}
	for _, part := range l.Parts {
		appender, err := w.Create(part.Table)
		if err != nil {
			return nil, err
		}
		split.appenders = append(split.appenders, appender)
	}
	return split, nil
}

type splitAppender struct {
	parts     []Part
	appenders []Appender
}

func (s splitAppender) NewBatch() Batch {
	b := &splitBatch{parts: s.parts}
	for _, appender := range s.appenders {
		b.batches = append(b.batches, appender.NewBatch())
	}
	return b
}

type splitBatch struct {
	parts   []Part
	batches []Batch
	row     []Value
}

func (b *splitBatch) Add(row []Value) {
	for i, part := range b.parts {
		b.row = b.row[:0]
		for _, column := range part.Columns {
			b.row = append(b.row, row[column])
		}
		b.batches[i].Add(b.row)
		clear(b.row)
	}
}

func (b *splitBatch) Flush() error {
	for _, batch := range b.batches {
		if err := batch.Flush(); err != nil {
			return err
		}
	}
	return nil
}
