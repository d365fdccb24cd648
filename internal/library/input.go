package library

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode"
)

// An input is a path that was given.
type input struct {
	display string
	place   string // absolute, and named as it was given
	real    string // with every link resolved
	mode    fs.FileMode
	err     error
}

func newInput(path string) *input {
	in := &input{display: path, real: realPath(path)}
	info, err := os.Stat(path)
	if err == nil {
		in.mode = info.Mode()
	} else if in.err = withoutPath(err); hasWildcard(path) {
		in.err = errors.New("no file matches")
	}
	if dir, name := filepath.Split(path); in.mode.IsDir() {
		in.place = in.real
	} else {
		in.place = filepath.Join(realPath(dir), name)
	}
	return in
}

// realPath resolves as much of path as exists.
func realPath(path string) string {
	// Abs would drop a ".." together with the link before it.
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	if parent := filepath.Dir(path); parent != path {
		return filepath.Join(realPath(parent), filepath.Base(path))
	}
	return path
}

// expand does what a shell would have done, but cmd.exe has not.
func expand(paths []string) (expanded []string) {
	for _, path := range paths {
		if hasWildcard(path) {
			if _, err := os.Lstat(path); err != nil {
				if matches, _ := filepath.Glob(globPattern(path)); len(matches) > 0 {
					expanded = append(expanded, matches...)
					continue
				}
			}
		}
		expanded = append(expanded, path)
	}
	return expanded
}

func hasWildcard(path string) bool {
	return strings.ContainsAny(path[len(filepath.VolumeName(path)):], "*?")
}

// globPattern gives wildcards the meaning that they have on Windows: letter case
// is ignored, a bracket is itself, and "*.*" is everything.
func globPattern(path string) string {
	volume := filepath.VolumeName(path)
	elements := strings.Split(filepath.ToSlash(path[len(volume):]), "/")
	for i, element := range elements {
		var pattern strings.Builder
		wild := strings.ContainsAny(element, "*?")
		for _, r := range element {
			switch lower, upper := unicode.ToLower(r), unicode.ToUpper(r); {
			case r == '[':
				pattern.WriteString("[[]")
			case r == '\\':
				pattern.WriteString(`\\`)
			case wild && lower != upper:
				pattern.WriteString(string([]rune{'[', lower, upper, ']'}))
			default:
				pattern.WriteRune(r)
			}
		}
		if elements[i] = pattern.String(); element == "*.*" {
			elements[i] = "*"
		}
	}
	return volume + filepath.FromSlash(strings.Join(elements, "/"))
}

// arrange puts each input under its own name, led by as many of its folders' names
// as tell it from the others.
func arrange(inputs []*input) *node {
	root := &node{}
	for length := 1; len(inputs) > 0; length++ {
		names, uses := make([]string, len(inputs)), map[string]int{}
		for i, in := range inputs {
			names[i] = strings.Join(in.lastElements(length), "/")
			uses[names[i]]++
		}
		var clashing []*input
		for i, in := range inputs {
			if elements := in.lastElements(length); uses[names[i]] > 1 && len(elements) == length {
				clashing = append(clashing, in)
			} else {
				root.add(elements).input = in
			}
		}
		inputs = clashing
	}
	return root
}

func (in *input) lastElements(n int) []string {
	elements := strings.FieldsFunc(filepath.ToSlash(in.place), func(r rune) bool { return r == '/' })
	return elements[max(0, len(elements)-n):]
}
