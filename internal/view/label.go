package view

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/offramp/offramp/internal/xml/tree"
)

// A view does not tie labels to controls: they only stand near them. A labeller
// reads the layout as lines of texts and controls, each in its table cell.
type labeller struct {
	items []item
	index map[*tree.Node]int    // of a control in items
	cells map[*tree.Node][2]int // the items of a cell, from and to
	line  int
}

type item struct {
	control *tree.Node // or else
	text    string
	line    int
	cell    *tree.Node
}

const longestLabel = 300

func isControl(n *tree.Node) bool {
	switch kind := ControlKind(n); {
	case strings.Contains(kind, "section"), strings.Contains(kind, "repeating"), strings.Contains(kind, "region"),
		strings.HasPrefix(kind, "choice"), strings.HasSuffix(kind, "list"), kind == "dtpicker", kind == "combobox":
		return false // these hold the controls that are bound
	default:
		return kind != ""
	}
}

func isOptionButton(n *tree.Node) bool { return strings.EqualFold(Attr(n, "type"), "radio") }

func newLabeller(layout *tree.Node) *labeller {
	l := &labeller{index: map[*tree.Node]int{}, cells: map[*tree.Node][2]int{}}
	l.read(layout, nil)
	return l
}

var blocks = strings.Fields("div p br td th li h1 h2 h3 h4 h5 h6 hr table")

func (l *labeller) read(n, cell *tree.Node) {
	tag := Tag(n)
	switch {
	case n.Kind == tree.Text:
		if last := len(l.items) - 1; last >= 0 && l.items[last].control == nil && l.items[last].line == l.line {
			l.items[last].text += n.Value[:min(len(n.Value), longestLabel+1)]
		} else if strings.TrimSpace(n.Value) != "" {
			l.items = append(l.items, item{text: n.Value, line: l.line, cell: cell})
		}
		return
	case tag == "head", tag == "style", tag == "script", tag == "button", strings.EqualFold(Attr(n, "type"), "button"),
		strings.Contains(Attr(n, "class"), "optionalPlaceholder"), tag == "select" && !isControl(n):
		return
	case isControl(n):
		l.index[n], l.items = len(l.items), append(l.items, item{control: n, line: l.line, cell: cell})
		return
	case tag == "td" || tag == "th":
		cell = n
		defer func(from int) { l.cells[n] = [2]int{from, len(l.items)} }(len(l.items))
	}
	// A date picker is a div that stands in its line.
	if slices.Contains(blocks, tag) && ControlKind(n) != "dtpicker" {
		l.line++
		defer func() { l.line++ }()
	}
	for _, child := range n.Children {
		l.read(child, cell)
	}
}

func tidy(text string) string {
	text = strings.Trim(strings.Join(strings.Fields(text), " "), ":：* ")
	// A currency sign or a dash beside a box is no label.
	if len(text) > longestLabel || !strings.ContainsFunc(text, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }) {
		return ""
	}
	return text
}

// inLine returns the text just before or after a control.
func (l *labeller) inLine(at, step int) string {
	if i := at + step; i >= 0 && i < len(l.items) && l.items[i].line == l.items[at].line {
		return tidy(l.items[i].text)
	}
	return ""
}

// beside returns the text of a check box or an option button.
func (l *labeller) beside(n *tree.Node) string {
	return cmp.Or(l.inLine(l.index[n], 1), l.inLine(l.index[n], -1))
}

func (l *labeller) ofControl(n *tree.Node) string {
	at := l.index[n]
	near := l.inLine(at, -1)
	switch {
	case ControlKind(n) == "expressionbox": // it may be a heading itself
		return cmp.Or(near, l.ofCell(l.items[at].cell), tidy(Attr(n, "title")))
	case strings.EqualFold(Attr(n, "type"), "checkbox"):
		near = l.beside(n)
	case isOptionButton(n) && l.inLine(at, 1) == "":
		near, at = "", max(at-1, 0) // the text before it is its own
	}
	cell := l.items[l.index[n]].cell
	return cmp.Or(near, l.lineAbove(at, cell), l.ofCell(cell), tidy(Attr(n, "title")))
}

// lineAbove returns the line before a control in its cell, if that is only text.
func (l *labeller) lineAbove(at int, cell *tree.Node) string {
	if at > 0 && l.items[at-1].cell == cell && (at == 1 || l.items[at-2].line != l.items[at-1].line) {
		return tidy(l.items[at-1].text)
	}
	return ""
}

// ofCell looks to the left and above; in a repeating table, above first.
func (l *labeller) ofCell(cell *tree.Node) string {
	if cell == nil || cell.Parent.Parent == nil {
		return ""
	}
	var left *tree.Node
	column := 0
	for other := range cell.Parent.Elements() {
		if other == cell {
			break
		}
		left, column = other, column+span(other)
	}
	if above := l.cellText(cellAt(rowAbove(cell.Parent), column)); ControlKind(cell.Parent.Parent) == "repeatingtable" {
		return cmp.Or(above, l.cellText(left))
	} else if label := cmp.Or(l.cellText(left), above); label != "" || left == nil {
		return label
	}
	return l.cellText(cellAt(cell.Parent, column-span(left)-1)) // past a cell that holds only a sign
}

// cellText returns the text of a cell that has no control.
func (l *labeller) cellText(cell *tree.Node) string {
	var lines []string
	for _, it := range l.items[l.cells[cell][0]:l.cells[cell][1]] {
		if lines = append(lines, it.text); it.control != nil || len(lines) > 8 {
			return ""
		}
	}
	return tidy(strings.Join(lines, " "))
}

func span(cell *tree.Node) int {
	columns, _ := strconv.Atoi(Attr(cell, "colspan"))
	return max(columns, 1)
}

func cellAt(row *tree.Node, column int) *tree.Node {
	for cell := range row.Elements() {
		if column >= 0 && column < span(cell) {
			return cell
		}
		column -= span(cell)
	}
	return nil
}

func previousElement(n *tree.Node) *tree.Node {
	for _, other := range slices.Backward(n.Parent.Children[:n.Index]) {
		if other.Kind == tree.Element {
			return other
		}
	}
	return nil
}

func rowAbove(row *tree.Node) (above *tree.Node) {
	if above = previousElement(row); above == nil && row.Parent.Parent != nil {
		for last := range previousElement(row.Parent).Elements() {
			above = last
		}
	}
	return above
}
