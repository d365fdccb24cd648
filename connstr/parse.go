package connstr

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/offramp/offramp/diag"
)

const oledbBlanks = " \t\r\n"

type parser struct {
	String
	text string
	at   int
}

func (p *parser) blanks() string {
	if p.Dialect == OLEDB {
		return oledbBlanks
	}
	return " "
}

func (p *parser) skip(set string) { p.at = len(p.text) - len(strings.TrimLeft(p.text[p.at:], set)) }

func (p *parser) position(at int) int { return utf8.RuneCountInString(p.text[:at]) + 1 }

func (p *parser) fail(at int, cause string) error { return &SyntaxError{p.position(at), cause} }

func (p *parser) warn(at int, rule, section, trap string) {
	const most = 100
	if len(p.Findings) < most {
		p.Findings = append(p.Findings, diag.Finding{
			Severity: diag.Warning, Rule: rule, Section: section,
			Message: fmt.Sprintf("at character %d of the connection string, %s", p.position(at), trap),
		})
	}
}

func (p *parser) pair() error {
	key, err := p.key()
	if err != nil {
		return err
	}
	p.skip(p.blanks())
	pair, rest := Pair{Key: key, Offset: p.at}, p.text[p.at:]
	switch {
	case p.Dialect == ODBC && strings.HasPrefix(rest, "{"):
		pair.Offset++
		pair.Value, err = p.enclosed("}", "brace")
	case p.Dialect == OLEDB && (strings.HasPrefix(rest, `"`) || strings.HasPrefix(rest, "'")):
		pair.Offset++
		pair.Value, err = p.enclosed(rest[:1], "quote")
	default:
		pair.Value, _, _ = strings.Cut(rest, ";")
		if p.at += len(pair.Value); p.Dialect == OLEDB {
			pair.Value = strings.TrimRight(pair.Value, oledbBlanks)
		}
	}
	p.Pairs = append(p.Pairs, pair)
	return err
}

func (p *parser) key() (string, error) {
	start, end := p.at, p.at
	for ; ; end += len("==") {
		n := strings.IndexByte(p.text[end:], '=')
		if n < 0 {
			return "", p.fail(start, `a key has no "="`)
		}
		if end += n; p.Dialect == ODBC || !strings.HasPrefix(p.text[end:], "==") {
			break
		}
	}
	key := p.text[start:end]
	if p.at = end + 1; p.Dialect == OLEDB {
		key = strings.ReplaceAll(strings.TrimRight(key, oledbBlanks), "==", "=")
	}
	switch {
	case key == "":
		return "", p.fail(start, "a value has no key")
	case strings.Contains(key, ";"):
		p.warn(start, "connstr.stray-word", "MS-ODBCSTR 2.1.2", `a word has no "=", and so becomes part of the next key`)
	case strings.HasSuffix(key, " "):
		p.warn(end, "connstr.key-blank", "MS-ODBCSTR 2.1.2.2", `the blank before "=" is part of the key, so a driver will not know it`)
	}
	return key, nil
}

// enclosed reads a value up to closer, which is doubled inside it.
func (p *parser) enclosed(closer, what string) (string, error) {
	start := p.at
	for p.at++; ; p.at++ {
		n := strings.Index(p.text[p.at:], closer)
		if n < 0 {
			return "", p.fail(start, "a "+what+" is never closed")
		}
		if p.at += n + 1; !strings.HasPrefix(p.text[p.at:], closer) {
			break
		}
	}
	value := strings.ReplaceAll(p.text[start+1:p.at-1], closer+closer, closer)
	if p.skip(p.blanks()); p.at < len(p.text) && p.text[p.at] != ';' {
		return "", p.fail(p.at, "text follows the closing "+what)
	}
	return value, nil
}
