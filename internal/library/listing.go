package library

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"iter"
	"os"
	"slices"
)

// folderItems is a folder's content in a quarter of the memory that os.ReadDir takes,
// since a library can have hundreds of thousands of forms in one.
type folderItems struct {
	names []byte
	items []folderItem
}

type folderItem struct {
	start, end uint32
	mode       fs.FileMode
}

// listFolder returns what it could read, also with an error.
func listFolder(path string) (*folderItems, error) {
	f := &folderItems{}
	dir, err := os.Open(path)
	if err != nil {
		return f, err
	}
	defer dir.Close() //nolint:errcheck // only read from
	for err == nil {
		var entries []fs.DirEntry
		entries, err = dir.ReadDir(1024)
		for _, e := range entries {
			f.items = append(f.items, folderItem{uint32(len(f.names)), uint32(len(f.names) + len(e.Name())), e.Type()})
			f.names = append(f.names, e.Name()...)
		}
	}
	slices.SortFunc(f.items, func(a, b folderItem) int { return bytes.Compare(f.names[a.start:a.end], f.names[b.start:b.end]) })
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return f, err
}

// all yields each name and its type, sorted by name.
func (f *folderItems) all() iter.Seq2[string, fs.FileMode] {
	return func(yield func(string, fs.FileMode) bool) {
		for _, item := range f.items {
			if !yield(string(f.names[item.start:item.end]), item.mode) {
				return
			}
		}
	}
}
