package testenv

import (
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/offramp/offramp/diag"
)

// Twins checks that a document is valid, and that each of its twins breaks just
// one rule. A twin is the text to replace, its replacement, and the rule's id.
func Twins(t *testing.T, valid string, check func(io.Reader) ([]diag.Finding, error), twins [][3]string) {
	t.Helper()
	for _, twin := range append(twins, [3]string{}) {
		findings, err := check(strings.NewReader(strings.ReplaceAll(valid, twin[0], twin[1])))
		var rules []string
		for _, f := range findings {
			if f.Severity == diag.Error {
				rules = append(rules, f.Rule)
			}
		}
		if got := strings.Join(slices.Compact(rules), " "); err != nil || got != twin[2] {
			t.Errorf("%q for %q: got %q, want %q: %v %v", twin[1], twin[0], got, twin[2], findings, err)
		}
	}
}
