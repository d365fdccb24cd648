package export

import (
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/offramp/offramp/internal/form"
	"github.com/offramp/offramp/internal/kind"
	"github.com/offramp/offramp/internal/library"
	"github.com/offramp/offramp/internal/shred"
)

// notForm decides what becomes of a file that did not begin as a form does. It
// returns nil to skip it. A file that is named like a form and is not even XML
// stands where a form should be: skipping that would hide a loss.
func (w *worker) notForm(entry library.Entry, cause error) error {
	if isFatal(cause) {
		return cause
	}
	found, err := entry.Kind()
	if err != nil {
		return err
	}
	extension := strings.ToLower(path.Ext(entry.Path))
	switch {
	case found == kind.Form:
		return cause
	case extension != ".xml" && extension != ".infopathxml":
		return nil
	case found == kind.Template || found == kind.Manifest || found == kind.XFP:
		w.late = append(w.late, entry)
		return nil
	case found == kind.HTML || found == kind.Protected || found == kind.Empty || found == kind.Zip:
		return errors.New("not a form, but " + found.Describe())
	}
	return cause
}

// originOf says which tables a form goes to. Its root decides, since templates
// get renamed; the template's name only parts forms whose root says too little.
func originOf(header *form.Header, template *library.Template) shred.Source {
	origin := shred.Source{Type: shred.Type{Root: header.Root}, Title: form.ShortName(library.TemplateName(header.Name, template))}
	if template == nil {
		if header.Root.Space == form.DataFormSpace || header.Root.Space == "" {
			origin.Variant = header.Name
		}
		return origin
	}
	origin.Variant = template.Versions[0].Display
	origin.Title = form.ShortName(library.TemplateName("", template))
	for _, version := range slices.Backward(template.Versions) {
		origin.Templates = append(origin.Templates, version.Template)
	}
	return origin
}
