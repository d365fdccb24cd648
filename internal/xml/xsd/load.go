package xsd

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/offramp/offramp/diag"
	"github.com/offramp/offramp/internal/xml/tree"
)

// A Set is the schemas of one template.
type Set struct {
	// Elements are the global elements, those of the first schema first.
	Elements []*Element
	// Findings says what could not be found. Its place is taken by a type that allows anything.
	Findings []diag.Finding
}

// A document is one schema file.
type document struct {
	file      string
	root      *tree.Node
	target    string
	chameleon bool // it has no namespace of its own, and takes its includer's
}

// A definition is a schema element and the document that holds it.
type definition struct {
	node *tree.Node
	doc  *document
}

type globalName struct {
	kind string // "element", "type", "group", "attribute" or "attributeGroup"
	xml.Name
}

type compiler struct {
	Set
	fsys    fs.FS
	loaded  map[document]bool // by file and target
	parsed  map[string]*tree.Node
	globals map[globalName]definition
	ordered []definition // the global elements

	elements map[definition]*Element
	types    map[definition]*Type
	groups   map[definition]*Particle
	active   map[definition]bool
	pending  []definition // elements that still need their type
}

// Load compiles the schema files, and those in fsys that they import or include.
// Only a fault in the first is an error.
func Load(fsys fs.FS, files []string) (*Set, error) {
	c := &compiler{
		fsys: fsys, parsed: map[string]*tree.Node{}, loaded: map[document]bool{}, globals: map[globalName]definition{},
		elements: map[definition]*Element{}, types: map[definition]*Type{},
		groups: map[definition]*Particle{}, active: map[definition]bool{},
	}
	for i, file := range files {
		if err := c.load(file, ""); err != nil && i == 0 {
			return nil, err
		} else if err != nil {
			c.warn(err.Error())
		}
	}
	for _, def := range c.ordered {
		c.Elements = append(c.Elements, c.element(def))
	}
	// Types wait until here, so that a recursive element never meets half a type.
	for i := 0; i < len(c.pending); i++ { //nolint:intrange // the list grows
		c.completeElement(c.pending[i])
	}
	return &c.Set, nil
}

func (c *compiler) load(file, includer string) error {
	root, err := c.parse(file)
	if err != nil {
		return fmt.Errorf("schema %s: %w", file, err)
	}
	doc := &document{file: file, root: root, target: root.Attr("targetNamespace")}
	if doc.target == "" && includer != "" {
		doc.target, doc.chameleon = includer, true
	}
	key := document{file: strings.ToLower(file), target: doc.target}
	if c.loaded[key] {
		return nil
	}
	c.loaded[key] = true
	for child := range root.Elements() {
		c.define(definition{child, doc})
	}
	for child := range root.Elements() {
		location := child.Attr("schemaLocation")
		if location == "" {
			continue
		}
		if includer = doc.target; child.Local == "import" {
			includer = ""
		}
		if err := c.load(c.locate(file, location), includer); err != nil {
			c.warn(err.Error())
		}
	}
	return nil
}

func (c *compiler) define(def definition) {
	kind := def.node.Local
	if kind == "simpleType" || kind == "complexType" {
		kind = "type"
	}
	name := globalName{kind, xml.Name{Space: def.doc.target, Local: def.node.Attr("name")}}
	if _, twice := c.globals[name]; !twice && name.Local != "" {
		if c.globals[name] = def; kind == "element" {
			c.ordered = append(c.ordered, def)
		}
	}
}

// locate finds a schemaLocation among the template's own files. InfoPath packs a
// schema from elsewhere under its base name.
func (c *compiler) locate(from, location string) string {
	if unescaped, err := url.PathUnescape(location); err == nil {
		location = unescaped
	}
	location = strings.ReplaceAll(location, `\`, "/")
	near := path.Join(path.Dir(from), location)
	if _, err := fs.Stat(c.fsys, near); err == nil {
		return near
	}
	return path.Base(location)
}

func (c *compiler) parse(file string) (*tree.Node, error) {
	if root, ok := c.parsed[file]; ok {
		return root, nil
	}
	doc, _, err := tree.ParseFile(c.fsys, file)
	if err != nil {
		return nil, err
	}
	if !doc.Root().Is(Space, "schema") {
		return nil, errors.New("not an XML Schema")
	}
	c.parsed[file] = doc.Root()
	return doc.Root(), nil
}

func (c *compiler) warn(message string) {
	const most = 100
	finding := diag.Finding{Severity: diag.Warning, Rule: "template.schema", Message: message}
	if len(c.Findings) < most && !slices.Contains(c.Findings, finding) {
		c.Findings = append(c.Findings, finding)
	}
}

// qualify resolves a prefixed name that an attribute of def holds.
func (def definition) qualify(written string) xml.Name {
	prefix, local, found := strings.Cut(strings.TrimSpace(written), ":")
	if !found {
		prefix, local = "", prefix
	}
	space, _ := def.node.Resolve(prefix)
	if space == "" && def.doc.chameleon {
		space = def.doc.target
	}
	return xml.Name{Space: space, Local: local}
}

func (c *compiler) find(kind string, from definition, written string) (definition, bool) {
	name := from.qualify(written)
	def, ok := c.globals[globalName{kind, name}]
	if !ok && name.Space != tree.XMLSpace {
		c.warn(fmt.Sprintf("schema %s: the %s %s is not defined", from.doc.file, kind, written))
	}
	return def, ok
}

func (def definition) child(local string) (definition, bool) {
	node := def.node.Child(Space, local)
	return definition{node, def.doc}, node != nil
}

// enter guards against a definition that depends on itself, or on too long a chain.
func (c *compiler) enter(def definition) bool {
	const deepest = 1000
	if c.active[def] || len(c.active) == deepest {
		c.warn(fmt.Sprintf("schema %s: %s is defined by itself", def.doc.file, def.node.Attr("name")))
		return false
	}
	c.active[def] = true
	return true
}
