package table

// A RowFunc is the Appender of a writer that takes one row at a time. It is called
// from Flush, and the row is valid only during the call.
type RowFunc func(row []Value) error

// NewBatch implements Appender.
func (f RowFunc) NewBatch() Batch { return &heldRows{write: f} }

type heldRows struct {
	write RowFunc
	text  []byte
	cells []heldCell
	row   []Value
}

type heldCell struct {
	kind Kind
	end  int // in text
}

func (h *heldRows) Add(row []Value) {
	if h.row == nil {
		h.row = make([]Value, len(row))
	}
	for _, v := range row {
		h.text = append(h.text, v.Text...)
		h.cells = append(h.cells, heldCell{v.Kind, len(h.text)})
	}
}

func (h *heldRows) Flush() error {
	text, cells, start := h.text, h.cells, 0
	h.text, h.cells = text[:0], cells[:0]
	for ; len(cells) > 0; cells = cells[len(h.row):] {
		for i := range h.row {
			end := cells[i].end
			h.row[i], start = Value{cells[i].kind, text[start:end:end]}, end
		}
		if err := h.write(h.row); err != nil {
			return err
		}
	}
	return nil
}

// A Sink takes tables one after another, and may want only some of them.
type Sink interface {
	// Offer names a table, and reports whether it is wanted.
	Offer(name string) bool
	// Add starts the table that was just wanted. The Sink fills in its shapes.
	Add(t *Table) (Appender, error)
}
