// Package library walks the files, folders and zips that a command is given, and
// matches the forms among them to their templates.
package library

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"path/filepath"
	"slices"
)

// Options change what is walked.
type Options struct {
	Exclude []string  // folders that are passed over, such as the output
	Stdin   io.Reader // what "-" reads
}

// A Library is a set of input files.
type Library struct {
	paths    []string        // as given, with wildcards expanded
	inputs   []*input        // without those that another holds
	named    map[string]bool // the real paths of all that were given
	excluded map[string]bool
	spool    *spool
}

// Open finds the inputs. One that does not exist becomes an [Entry] with an error,
// unless none exists.
func Open(paths []string, opts Options) (*Library, error) {
	l := &Library{excluded: map[string]bool{}, spool: &spool{stdin: opts.Stdin}}
	for _, folder := range opts.Exclude {
		l.excluded[realPath(folder)] = true
	}
	if err := l.find(paths); err != nil {
		l.Close()
		return nil, err
	}
	return l, nil
}

func (l *Library) find(paths []string) error {
	l.named = map[string]bool{}
	for _, path := range expand(paths) {
		in := newInput(path)
		if path == "-" {
			var err error
			if in, err = l.spool.standardInput(); err != nil {
				return err
			}
		} else {
			l.paths = append(l.paths, path)
		}
		if !l.named[in.real] {
			l.named[in.real] = true
			l.inputs = append(l.inputs, in)
		}
	}
	if len(l.inputs) == 0 {
		return errors.New("no input was given")
	}
	if !slices.ContainsFunc(l.inputs, func(in *input) bool { return in.err == nil }) {
		return fmt.Errorf("%s: %w", l.inputs[0].display, l.inputs[0].err)
	}
	l.inputs = slices.DeleteFunc(l.inputs, func(in *input) bool {
		parent := filepath.Dir(in.real)
		return in.err == nil && parent != in.real && !l.passesOver(in.real) && l.reaches(parent, l.named)
	})
	return nil
}

// Inputs returns the paths that were given, with wildcards expanded and without "-".
func (l *Library) Inputs() []string { return slices.Clip(l.paths) }

// Entries yields every file once, sorted by name within each folder. It may be
// walked again.
func (l *Library) Entries() iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		w := &walker{Library: l, yield: yield, followed: map[string]bool{}}
		w.all()
	}
}

// Close removes the temporary files. Entries and templates are not valid after it.
func (l *Library) Close() { l.spool.temp.Remove() }
