package xpath

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	symbolToken
	nameToken // a QName or "prefix:*"; the parser tells operator names by their place
	variableToken
	literalToken
	numberToken
)

type token struct {
	kind   tokenKind
	text   string
	offset int
}

// A lexer holds the current token. After the first error, that is the end.
type lexer struct {
	source, rest string
	token        token
	err          error
}

// Longer symbols come before their prefixes.
var symbols = strings.Fields(":: // .. != <= >= ( ) [ ] . @ , / | + - = < > *")

func (l *lexer) fail(err error) {
	if l.err == nil {
		l.err = fmt.Errorf("at character %d: %w", utf8.RuneCountInString(l.source[:l.token.offset])+1, err)
	}
	l.token, l.rest = token{}, ""
}

func (l *lexer) advance() {
	s := strings.TrimLeftFunc(l.rest, isSpace)
	l.token, l.rest = token{offset: len(l.source) - len(s)}, s
	switch {
	case s == "":
	case s[0] == '"' || s[0] == '\'':
		text, rest, closed := strings.Cut(s[1:], s[:1])
		l.token.kind, l.token.text, l.rest = literalToken, text, rest
		if !closed {
			l.fail(errors.New("the string has no closing quote"))
		}
	case numberLength(s) > 0:
		l.take(numberToken, numberLength(s))
	case nameLength(s) > 0:
		n := qnameLength(s)
		if n == nameLength(s) && strings.HasPrefix(s[n:], ":*") {
			n += len(":*")
		}
		l.take(nameToken, n)
	case s[0] == '$' && nameLength(s[1:]) > 0:
		l.rest = s[1:]
		l.take(variableToken, qnameLength(l.rest))
	default:
		l.symbol()
	}
}

func (l *lexer) symbol() {
	for _, symbol := range symbols {
		if strings.HasPrefix(l.rest, symbol) {
			l.take(symbolToken, len(symbol))
			return
		}
	}
	r, _ := utf8.DecodeRuneInString(l.rest)
	l.fail(fmt.Errorf("unexpected %q", r))
}

func (l *lexer) take(kind tokenKind, n int) {
	l.token.kind, l.token.text, l.rest = kind, l.rest[:n], l.rest[n:]
}

func (l *lexer) at(symbol string) bool { return l.token.kind == symbolToken && l.token.text == symbol }

// atNameBefore reports whether the token is a name that symbol follows.
func (l *lexer) atNameBefore(symbol string) bool {
	return l.token.kind == nameToken && strings.HasPrefix(strings.TrimLeftFunc(l.rest, isSpace), symbol)
}

func (l *lexer) accept(symbol string) bool {
	found := l.at(symbol)
	if found {
		l.advance()
	}
	return found
}

func (l *lexer) expect(symbol string) {
	if !l.accept(symbol) {
		l.expected(`"` + symbol + `"`)
	}
}

func (l *lexer) expected(what string) {
	if l.token.kind == endToken {
		l.fail(fmt.Errorf("expected %s, found the end", what))
		return
	}
	l.fail(fmt.Errorf("expected %s, found %.40q", what, l.token.text))
}

func (l *lexer) finish() error {
	if l.token.kind != endToken {
		l.expected("the end")
	}
	return l.err
}

func qnameLength(s string) int {
	n := nameLength(s)
	if local, ok := strings.CutPrefix(s[n:], ":"); ok && nameLength(local) > 0 {
		return n + 1 + nameLength(local)
	}
	return n
}

// nameLength returns the length of the NCName that s starts with, or 0.
func nameLength(s string) int {
	for i, r := range s {
		if !isNameStart(r) && (i == 0 || !unicode.IsDigit(r) && !strings.ContainsRune("-.·", r)) {
			return i
		}
	}
	return len(s)
}

// isNameStart is wider than any edition of XML, so that every field can be named.
func isNameStart(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || r > unicode.MaxLatin1 && !unicode.IsSpace(r)
}
