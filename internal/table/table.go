// Package table is the model that every command fills and every writer stores.
//
// A value travels as text in its type's canonical form, so that nothing is
// rounded or shifted on the way and the text formats only copy bytes.
package table

// Type is what the values of a column are. Each type has one canonical form.
type Type uint8

// The column types.
const (
	Text     Type = iota // any UTF-8
	Integer              // fits an int64: -12
	Decimal              // exact, of any length, trailing zeros kept: -0.50
	Float                // a double, as a JSON number or NaN, INF, -INF
	Boolean              // true or false
	Date                 // 2024-02-29, and the zone if the source has one
	Time                 // 23:59:58, and any fraction and zone
	DateTime             // 2024-02-29T23:59:58, and any fraction and zone
	Binary               // lower-case hex
	File                 // a slash-separated path relative to the output folder
)

var typeNames = [...]string{"text", "integer", "decimal", "float", "boolean", "date", "time", "datetime", "binary", "file"}

func (t Type) String() string { return typeNames[t] }

// Kind says how a value stands to its column's type.
type Kind uint8

// The kinds of value.
const (
	Null   Kind = iota
	Typed       // in the canonical form of the column's type
	Misfit      // not of the column's type, and kept as text
)

// A Value is one cell. The zero Value is NULL.
type Value struct {
	Kind Kind
	Text []byte
}

// Of returns the value whose canonical form is text.
func Of(text []byte) Value { return Value{Kind: Typed, Text: text} }

// A Column describes one column of a table.
type Column struct {
	Name string
	Type Type
	// Shape sums up every value that will be written. Writers with typed storage
	// choose from it a type that loses nothing; the text formats ignore it.
	Shape Shape
	// Key marks the table's primary key: an Integer that grows from row to row.
	Key bool
	// References is the table whose key this column holds, if any.
	References *Table
}

// A Table is a name and its columns.
type Table struct {
	Name    string
	Columns []Column
}

// A Writer stores tables in one format. Any number of tables may be open at
// once, and their rows may arrive in any interleaving. Only NewBatch and Add may
// be called concurrently.
type Writer interface {
	// Limits says what the format can hold. See [Fit].
	Limits() Limits
	// Create starts a table. A table that it references was created before it.
	Create(t *Table) (Appender, error)
	// Commit completes the output and releases the writer.
	Commit() error
	// Abort releases the writer and leaves the output incomplete, for the caller
	// to discard. After Commit it does nothing.
	Abort()
}

// Limits are the bounds of a format. A zero field sets no bound.
type Limits struct {
	Columns         int // in one table
	TableNameBytes  int
	ColumnNameBytes int
	// TableName, if set, rewrites a name that the format cannot use as it is.
	TableName  func(string) string
	ColumnName func(string) string // likewise
}

// An Appender is a table that is open for rows.
type Appender interface {
	NewBatch() Batch
}

// A Batch gathers rows for one table. Each goroutine fills its own, which lets
// rows be encoded in parallel and still be stored in order.
type Batch interface {
	// Add takes one value for each column, and keeps no reference to them.
	Add(row []Value)
	// Flush appends the gathered rows to the table and empties the batch.
	Flush() error
}
