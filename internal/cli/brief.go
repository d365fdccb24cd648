package cli

import (
	"fmt"

	"github.com/offramp/offramp/diag"
)

// reportBriefly is report for a command that also stores its findings. It prints
// every error, but only so many warnings that the errors can still be seen.
func (e *env) reportBriefly(whereElse string) func(diag.Finding) {
	const most = 50
	warnings := 0
	return func(f diag.Finding) {
		if f.Severity != diag.Error {
			if warnings++; warnings == most+1 {
				fmt.Fprintf(e.stderr, "Further warnings are not shown; %s.\n", whereElse)
			}
		}
		if f.Severity == diag.Error || warnings <= most {
			e.report(f)
		}
	}
}
