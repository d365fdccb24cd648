package diag

import (
	"errors"
	"fmt"
)

// ErrLimit is wrapped by every error that refuses a file for passing one of the
// stated limits. The error's text names the limit.
var ErrLimit = errors.New("limit exceeded")

// A LineError is an error at a line of the file being read.
type LineError struct {
	Line int // from 1
	Err  error
}

func (e *LineError) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }

func (e *LineError) Unwrap() error { return e.Err }

// FromError turns an error met while reading file into a finding. A [LineError]
// that no other error wraps gives the finding its line.
func FromError(file string, err error) Finding {
	finding := Finding{File: file, Severity: Error, Message: err.Error()}
	// A wrapped line may count in another file, such as a template's schema.
	if at, ok := errors.AsType[*LineError](err); ok && at.Error() == err.Error() {
		finding.Line, finding.Message = at.Line, at.Err.Error()
	}
	return finding
}
