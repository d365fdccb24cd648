// Package diag describes what a reader or a check found in a file, and where.
package diag

import "strconv"

// Severity says how much a finding matters.
type Severity string

const (
	// Error means that something could not be read, or that a rule is broken.
	Error Severity = "error"
	// Warning means that something was tolerated or guessed, and nothing was lost.
	Warning Severity = "warning"
	// Note is a fact that needs no action.
	Note Severity = "note"
)

// A Finding is one remark about a file. Packages that take a reader do not know
// the file's name, and leave File for their caller to fill.
type Finding struct {
	File     string   `json:"file"`
	Line     int      `json:"line"` // from 1; 0 when it concerns the whole file
	Severity Severity `json:"severity"`
	Rule     string   `json:"rule"`    // a stable id, such as "xml.encoding"
	Section  string   `json:"section"` // such as "MS-IPFFX 2.1.3.1"
	Message  string   `json:"message"`
}

// String formats the finding as compilers do: "file:line: severity: message".
func (f Finding) String() string {
	place := f.File
	switch {
	case f.Line > 0 && place == "":
		place = "line " + strconv.Itoa(f.Line)
	case f.Line > 0:
		place += ":" + strconv.Itoa(f.Line)
	}
	if place != "" {
		place += ": "
	}
	return place + string(f.Severity) + ": " + f.Message
}
