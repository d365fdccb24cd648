package library

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/offramp/offramp/diag"
	"github.com/offramp/offramp/infopath"
	"github.com/offramp/offramp/xsn"
)

// A Template is a form template, and where it was found.
type Template struct {
	*xsn.Template
	Path, Display string // of the cabinet, or of the manifest
	// Versions holds the templates of the same name and root, oldest first, and
	// this one among them.
	Versions []*Template

	place string
}

// Templates holds the templates and .xfp files of a run. Its methods may be called
// from several goroutines, but not during [Templates.Add].
type Templates struct {
	count    int
	findings []diag.Finding

	loaded map[string]loaded // by place
	listed map[listing]bool
	index
	byFolder   map[string][]*infopath.Properties
	everywhere []*infopath.Properties
}

// A loaded is a template, an .xfp file, or the reason why a file is neither.
type loaded struct {
	template   *Template
	properties *infopath.Properties
	err        error
}

// A listing is a file of an unpacked template. Its name is in lower case.
type listing struct{ folder, name string }

// Templates loads the templates and .xfp files among the inputs, and in the extra
// files, folders and zips. Inputs named .xml are not opened: see [Templates.Add].
func (l *Library) Templates(ctx context.Context, extra []string) (*Templates, error) {
	t := &Templates{
		loaded: map[string]loaded{}, listed: map[listing]bool{},
		index: newIndex(), byFolder: map[string][]*infopath.Properties{},
	}
	for _, path := range extra {
		if err := t.addExtra(ctx, l, path); err != nil {
			return nil, err
		}
	}
	for e := range l.Entries() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if t.count++; !e.hasExtension(".xml") {
			t.Add(e)
		}
	}
	return t, nil
}

func (t *Templates) addExtra(ctx context.Context, inputs *Library, path string) error {
	l := &Library{excluded: inputs.excluded, spool: inputs.spool}
	if err := l.find([]string{path}); err != nil {
		return fmt.Errorf("--template %w", err)
	}
	found, cause := false, errors.New("no form template or .xfp file is there")
	for e := range l.Entries() {
		if err := ctx.Err(); err != nil {
			return err
		}
		if e.Err == nil && !e.Named && e.hasExtension(".xml") {
			continue
		}
		file := t.load(e, true)
		if err := errors.Join(e.Err, file.err); err != nil {
			t.findings = append(t.findings, diag.FromError(e.Display, err))
			if cause = err; e.Display != path {
				cause = fmt.Errorf("%s: %w", e.Display, err)
			}
			continue
		}
		found = found || file != loaded{}
	}
	if !found {
		return fmt.Errorf("--template %s: %w", path, cause)
	}
	return nil
}

// Count returns how many entries the library has.
func (t *Templates) Count() int { return t.count }

// Findings returns the warnings about what was loaded, and the errors of damaged
// extra files. The error of a damaged input comes from [Templates.Owns].
func (t *Templates) Findings() []diag.Finding { return t.findings }

// Add loads an entry, if it is a template or an .xfp file that is not yet loaded.
func (t *Templates) Add(e Entry) { t.load(e, e.Named) }

// Owns reports whether e is a template, an .xfp file, or a file of an unpacked
// template. The error says that it is a damaged one.
func (t *Templates) Owns(e Entry) (owned bool, err error) {
	if file, ok := t.loaded[e.place]; ok {
		return true, file.err
	}
	if len(t.listed) == 0 {
		return false, nil
	}
	folder, name := splitPlace(e.place)
	return t.listed[listing{folder, strings.ToLower(name)}], nil
}

// At returns the template whose cabinet or manifest e is, or nil.
func (t *Templates) At(e Entry) *Template { return t.loaded[e.place].template }

// Properties returns the .xfp files that may apply to a form, nearest first. The
// slice must not be changed.
func (t *Templates) Properties(e Entry) (found []*infopath.Properties) {
	add := func(files []*infopath.Properties) {
		if len(found) == 0 {
			found = slices.Clip(files)
		} else {
			found = append(found, files...)
		}
	}
	for folder := e.place; folder != "" && len(t.byFolder) > 0; {
		folder, _ = splitPlace(folder)
		add(t.byFolder[folder])
	}
	add(t.everywhere)
	return found
}

// load reads a file once. An .xfp file that is general applies to forms anywhere.
func (t *Templates) load(e Entry, general bool) loaded {
	if file, ok := t.loaded[e.place]; ok {
		return file
	}
	file := read(e)
	switch {
	case file.template != nil:
		t.insert(file.template)
		t.report(e, file.template.Findings)
	case file.properties != nil:
		t.placeProperties(e, file.properties, general)
		t.report(e, file.properties.Findings)
	case file.err == nil:
		return file
	}
	t.loaded[e.place] = file
	if e.hasExtension(".xsf") {
		t.list(e, file.template)
	}
	return file
}

func (t *Templates) report(e Entry, findings []diag.Finding) {
	for _, finding := range findings {
		finding.File = e.Display
		t.findings = append(t.findings, finding)
	}
}

// list notes the files beside a manifest that belong to it, though they look like
// forms. Of a damaged manifest, only the usual ones are known.
func (t *Templates) list(manifest Entry, template *Template) {
	names := []string{"template.xml", "sampledata.xml"}
	if template != nil {
		names = append(slices.Clip(template.Manifest.Files), template.Manifest.InitialDocument)
	}
	folder, _ := splitPlace(manifest.place)
	for _, name := range names {
		t.listed[listing{folder, strings.ToLower(name)}] = true
	}
}

func (t *Templates) placeProperties(e Entry, properties *infopath.Properties, general bool) {
	if general {
		t.everywhere = append(t.everywhere, properties)
		return
	}
	folder, _ := splitPlace(e.place)
	// SharePoint keeps a library's own files in its folder Forms.
	if parent, name := splitPlace(folder); strings.EqualFold(name, "Forms") {
		folder = parent
	}
	t.byFolder[folder] = append(t.byFolder[folder], properties)
}
