// Package destination puts tables where the user asked for them: in a file, a
// folder, a database or on standard output. It is the one place that knows every
// table writer.
package destination

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/offramp/offramp/internal/table"
	"github.com/offramp/offramp/internal/table/csv"
	"github.com/offramp/offramp/internal/table/jsonl"
	"github.com/offramp/offramp/internal/table/sqlite"
)

// A Format is a way of storing tables.
type Format string

// The formats, as --format names them.
const (
	SQLite Format = "sqlite"
	CSV    Format = "csv"
	JSONL  Format = "jsonl"
)

// Formats lists every format.
var Formats = []Format{SQLite, CSV, JSONL}

// ParseFormat reads the value of --format.
func ParseFormat(name string) (Format, error) {
	if format := Format(strings.ToLower(name)); slices.Contains(Formats, format) {
		return format, nil
	}
	return "", fmt.Errorf("unknown format %q; choose one of %v", name, Formats)
}

// HoldsMany reports whether one file of the format holds any number of tables.
func (f Format) HoldsMany() bool { return f == SQLite }

// A Storage chooses the writer.
type Storage struct {
	Format Format
	DB     string // the address of a PostgreSQL database, in place of Format
	Raw    bool   // CSV without what makes it safe in Excel
	Force  bool   // replace earlier output
}

// InFolder returns a writer into dir. A format that keeps all its tables in one
// file calls it stem, with its own extension.
func (s Storage) InFolder(_ context.Context, dir, stem string) (table.Writer, error) {
	switch s.Format {
	case CSV:
		return csv.NewDir(dir, csv.Options{Raw: s.Raw}), nil
	case JSONL:
		return jsonl.NewDir(dir), nil
	}
	return sqlite.Create(filepath.Join(dir, stem+".sqlite"))
}

// Describe says where InFolder puts the tables.
func (s Storage) Describe(dir, stem string) string {
	switch {
	case s.DB != "":
		return "the database"
	case s.Format.HoldsMany():
		return filepath.Join(dir, stem+"."+string(s.Format))
	}
	return dir
}
