package safename

import (
	"strconv"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// A Set hands out the names of one folder. The zero Set is ready to use.
type Set struct {
	// last holds, for each name taken, the last number tried as its suffix.
	last map[string]int
}

// Claim returns a safe form of name that no file system takes for an earlier
// result: "a.txt", then "a (2).txt".
func (s *Set) Claim(name string) string {
	if s.last == nil {
		s.last = map[string]int{}
	}
	name = File(name)
	wanted := fold(name)
	stem, ext := splitExtension(name)
	for key := wanted; ; key = fold(name) {
		if s.last[key] == 0 {
			s.last[key] = 1
			return name
		}
		s.last[wanted]++
		name = stem + " (" + strconv.Itoa(s.last[wanted]) + ")" + ext
	}
}

// Reset forgets every name.
func (s *Set) Reset() { s.last = nil }

// fold joins what Windows (upper case) or macOS (folded, decomposed) would join.
func fold(name string) string {
	if !strings.ContainsFunc(name, func(r rune) bool { return r > '~' }) {
		return strings.ToLower(name)
	}
	return norm.NFD.String(cases.Fold().String(strings.ToUpper(norm.NFD.String(name))))
}
