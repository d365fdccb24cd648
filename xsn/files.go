package xsn

import (
	"errors"
	"io/fs"
	"path"
	"slices"
	"strings"
)

var errIrregular = errors.New("a link or a device is no part of a template")

// members are the files of a cabinet, some of which may not have unpacked.
type members struct {
	fs.FS
	failed map[string]error
}

func (m members) Open(name string) (fs.File, error) {
	if err := m.failed[name]; err != nil {
		return nil, &fs.PathError{Op: "open", Path: name, Err: err}
	}
	return m.FS.Open(name)
}

// Open implements [fs.FS]. It follows no link, as one could lead out of the template.
func (t *Template) Open(name string) (fs.File, error) {
	found, err := t.resolve(name)
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: name, Err: err}
	}
	return t.files.Open(found)
}

// resolve returns a name in the letter case that the file has.
func (t *Template) resolve(name string) (string, error) {
	if !fs.ValidPath(name) {
		return "", fs.ErrInvalid
	}
	found := "."
	if name == found {
		return found, nil
	}
	for element := range strings.SplitSeq(name, "/") {
		entry, err := t.entry(found, element)
		if err != nil {
			return "", err
		}
		if entry.Type()&(fs.ModeSymlink|fs.ModeDevice|fs.ModeNamedPipe|fs.ModeSocket) != 0 {
			return "", errIrregular
		}
		found = path.Join(found, entry.Name())
	}
	return found, nil
}

// entry finds a name in a folder, in the same letter case if it is there.
func (t *Template) entry(folder, name string) (fs.DirEntry, error) {
	// Where Lstat is missing it falls back on Stat, and only a listing shows a link.
	switch t.files.(type) {
	case fs.ReadLinkFS, members:
		if info, err := fs.Lstat(t.files, path.Join(folder, name)); err == nil {
			return fs.FileInfoToDirEntry(info), nil
		}
	}
	entries, err := fs.ReadDir(t.files, folder)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(entries, func(e fs.DirEntry) bool { return e.Name() == name })
	if i < 0 {
		i = slices.IndexFunc(entries, func(e fs.DirEntry) bool { return strings.EqualFold(e.Name(), name) })
	}
	if i < 0 {
		return nil, fs.ErrNotExist
	}
	return entries[i], nil
}
