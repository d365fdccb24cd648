// Package xsn reads InfoPath form templates: the cabinet or its unpacked folder,
// the manifest, and the tree of fields that the schemas declare.
//
// It reads the parts of the template format (MS-IPFF2) that giving meaning to a
// form needs. Rules and code are never run. Cabinets that are compressed with
// Quantum, and rights-protected templates, are not supported.
package xsn

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/offramp/offramp/diag"
	"github.com/offramp/offramp/internal/cab"
	"github.com/offramp/offramp/internal/memfs"
	"github.com/offramp/offramp/internal/xml/tree"
)

// ErrNoManifest is returned for a cabinet or a folder that is no template.
var ErrNoManifest = errors.New("not a form template: it has no manifest.xsf")

// A Template is a form template. It is also an [fs.FS] of its own files, whose
// names ignore letter case as they do on Windows.
type Template struct {
	Manifest Manifest
	// Root is the form's root element. It is nil if the schema could not be read.
	Root *Field
	// Findings says what was tolerated, such as a schema that is missing.
	Findings []diag.Finding

	files fs.FS
}

// Read reads a template from its .xsn cabinet.
func Read(r io.ReaderAt, size int64) (*Template, error) {
	members, err := cab.Read(r, size)
	if err != nil {
		return nil, err
	}
	files := memfs.FS{}
	for _, member := range members {
		if member.Err != nil {
			return nil, member.Err
		}
		files.Add(member.Name, member.Data)
	}
	return ReadFS(files)
}

// ReadFS reads an unpacked template from the top of fsys, which must stay
// readable for as long as the Template is used as a file system.
func ReadFS(fsys fs.FS) (*Template, error) {
	t := &Template{files: fsys}
	name, err := findManifest(fsys)
	if err != nil {
		return nil, err
	}
	doc, findings, err := tree.ParseFile(fsys, name)
	if err == nil && !doc.Root().Is(manifestSpace, "xDocumentClass") {
		err = errors.New("not a form template's manifest")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	for _, finding := range findings {
		finding.Line, finding.Message = 0, name+": "+finding.Message
		t.Findings = append(t.Findings, finding)
	}
	t.Manifest = readManifest(name, doc.Root())
	if err := t.readFields(); err != nil {
		t.Findings = append(t.Findings, diag.Finding{
			Severity: diag.Warning, Rule: "template.schema", Message: "the template gives no types: " + err.Error(),
		})
	}
	return t, nil
}

func findManifest(fsys fs.FS) (string, error) {
	entries, err := fs.ReadDir(fsys, ".")
	if err != nil {
		return "", err
	}
	var others []string
	for _, entry := range entries {
		if strings.EqualFold(entry.Name(), "manifest.xsf") {
			return entry.Name(), nil
		} else if strings.EqualFold(path.Ext(entry.Name()), ".xsf") {
			others = append(others, entry.Name())
		}
	}
	if len(others) != 1 {
		return "", ErrNoManifest
	}
	return others[0], nil
}

// Open implements [fs.FS].
func (t *Template) Open(name string) (fs.File, error) {
	if !fs.ValidPath(name) {
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrInvalid}
	}
	file, err := t.files.Open(name)
	if !errors.Is(err, fs.ErrNotExist) {
		return file, err
	}
	found := "."
	for element := range strings.SplitSeq(name, "/") {
		entries, _ := fs.ReadDir(t.files, found)
		i := slices.IndexFunc(entries, func(e fs.DirEntry) bool { return strings.EqualFold(e.Name(), element) })
		if i < 0 {
			return nil, err
		}
		found = path.Join(found, entries[i].Name())
	}
	return t.files.Open(found)
}

// CompareVersions orders two versions such as "1.0.0.9" and "1.0.0.10". It returns
// -1, 0 or 1.
func CompareVersions(a, b string) int {
	for a != "" || b != "" {
		var x, y string
		x, a, _ = strings.Cut(a, ".")
		y, b, _ = strings.Cut(b, ".")
		x, y = strings.TrimLeft(x, "0 "), strings.TrimLeft(y, "0 ")
		if order := cmp.Or(cmp.Compare(len(x), len(y)), cmp.Compare(x, y)); order != 0 {
			return order
		}
	}
	return 0
}
