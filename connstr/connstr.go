// Package connstr parses, builds and resolves ODBC connection strings, as
// MS-ODBCSTR specifies them, and OLE DB connection strings. It also reads and
// writes the files that hold one: .dsn and .udl.
//
// No error or finding of this package quotes a value, since any may be a password.
package connstr

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/offramp/offramp/diag"
)

// A Dialect is one of the two grammars.
type Dialect string

// The dialects.
const (
	ODBC  Dialect = "odbc"
	OLEDB Dialect = "oledb"
)

// A Pair is one key and its value, without quotes or braces.
type Pair struct {
	Key   string `json:"key"`
	Value string `json:"value"`
	// Offset is where the value starts in the parsed text, inside any quote.
	Offset int `json:"-"`
}

// A String is a parsed connection string.
type String struct {
	Dialect Dialect
	Pairs   []Pair // in order, with duplicates
	// Findings lists the legal traps that the text fell into.
	Findings []diag.Finding
}

// A SyntaxError says where and why a text does not parse.
type SyntaxError struct {
	Position int // in characters, from 1
	Cause    string
}

func (e *SyntaxError) Error() string {
	return fmt.Sprintf("the connection string does not parse at character %d: %s", e.Position, e.Cause)
}

// Parse parses text. The empty Dialect stands for the one that [Detect] finds. The
// "ODBC;" or "OLEDB;" that Access and Excel put in front is passed over.
func Parse(text string, dialect Dialect) (*String, error) {
	if dialect == "" {
		dialect = Detect(text)
	}
	p := parser{text: text, String: String{Dialect: dialect, Pairs: []Pair{}}}
	_, p.at = cutPrefix(text)
	if zero := strings.IndexByte(text, 0); zero >= 0 {
		return nil, p.fail(zero, "it holds a zero byte")
	}
	for p.skip(p.blanks() + ";"); p.at < len(text); p.skip(p.blanks() + ";") {
		if err := p.pair(); err != nil {
			return nil, err
		}
	}
	return &p.String, nil
}

func cutPrefix(text string) (dialect Dialect, size int) {
	first, _, found := strings.Cut(text, ";")
	if dialect = Dialect(strings.ToLower(strings.TrimSpace(first))); found && (dialect == ODBC || dialect == OLEDB) {
		return dialect, len(first) + 1
	}
	return "", 0
}

var telltale = regexp.MustCompile(`(?i)(?:^|;)\s*(?:(driver|dsn|filedsn)|(provider)|data source|initial catalog|user id|extended properties)\s*=`)

// Detect returns the dialect that a text's keys suggest.
func Detect(text string) Dialect {
	if dialect, _ := cutPrefix(text); dialect != "" {
		return dialect
	}
	dialect, sure := ODBC, false
	for _, match := range telltale.FindAllStringSubmatchIndex(text, -1) {
		switch before := text[:match[0]]; {
		case strings.Count(before, "{") > strings.Count(before, "}"):
		case match[4] >= 0:
			return OLEDB
		case match[2] >= 0 && !strings.ContainsAny(before, `"'`):
			dialect, sure = ODBC, true
		case match[2] < 0 && !sure:
			dialect = OLEDB
		}
	}
	return dialect
}

func isGeneric(key string) bool {
	return slices.Contains([]string{"driver", "dsn", "filedsn", "pwd", "savefile", "uid"}, strings.ToLower(key))
}

// lastWins reports whether a later value of the key beats an earlier one. For a
// driver's own key that is the driver's choice, and we follow SQL Server's.
func (s *String) lastWins(key string) bool { return s.Dialect == OLEDB || isGeneric(key) }

// Effective maps each key, in lower case, to the value that wins.
func (s *String) Effective() map[string]string {
	effective := map[string]string{}
	for _, pair := range s.Pairs {
		key := strings.ToLower(pair.Key)
		if _, again := effective[key]; !again || s.lastWins(key) {
			effective[key] = pair.Value
		}
	}
	return effective
}

// Get returns the winning value of the first of the keys that has one, or "". Keys ignore case.
func (s *String) Get(keys ...string) string {
	effective := s.Effective()
	for _, key := range keys {
		if value := effective[strings.ToLower(key)]; value != "" {
			return value
		}
	}
	return ""
}
