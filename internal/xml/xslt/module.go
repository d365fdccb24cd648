package xslt

import (
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/offramp/offramp/diag"
	"github.com/offramp/offramp/internal/xml/tree"
	"github.com/offramp/offramp/internal/xml/xpath"
)

// maxModules also ends a stylesheet that imports itself.
const maxModules = 100

// A compiler keeps its first error, and what it returns after one is never run.
type compiler struct {
	*Stylesheet
	aliases    map[string]string
	precedence int
	// pending compiles the declarations once all aliases are known, lowest precedence first.
	pending []func()
	err     error
}

func newCompiler(files fs.FS) *compiler {
	return &compiler{aliases: map[string]string{}, Stylesheet: &Stylesheet{
		files: files, output: output{}, fileOf: map[*tree.Node]string{},
		rules: map[xpath.Name][]rule{}, named: map[xpath.Name]*template{}, globals: map[xpath.Name]*variable{},
		keys: map[xpath.Name][]key{}, attributeSets: map[xpath.Name][]instruction{},
		formats: map[xpath.Name]decimalFormat{{}: newDecimalFormat(nil)},
	}}
}

func (c *compiler) fail(n *tree.Node, err error) {
	if c.err == nil && err != nil {
		c.err = c.errorAt(n, err)
	}
}

func (c *compiler) open(name string) *tree.Node {
	if len(c.fileOf) == maxModules {
		c.fail(nil, fmt.Errorf("%w: a stylesheet has more than %d parts, or includes itself", diag.ErrLimit, maxModules))
	}
	if c.err != nil {
		return nil
	}
	doc, _, err := tree.ParseFile(c.files, name)
	if err != nil {
		c.fail(nil, fmt.Errorf("%s: %w", name, err))
		return nil
	}
	c.fileOf[doc] = name
	return doc.Root()
}

// locate returns the file that a reference in the stylesheet means.
func (s *Stylesheet) locate(from *tree.Node, href string) (string, error) {
	u, err := url.Parse(strings.ReplaceAll(href, `\`, "/"))
	if err == nil && s.files != nil && u.Scheme == "" && u.Host == "" && !path.IsAbs(u.Path) {
		if name := path.Join(path.Dir(s.fileOf[from.Document()]), u.Path); fs.ValidPath(name) {
			return name, nil
		}
	}
	return "", errors.New("a stylesheet may read only the files of its template")
}

func (c *compiler) follow(reference *tree.Node) *tree.Node {
	name, err := c.locate(reference, reference.Attr("href"))
	c.fail(reference, err)
	return c.open(name)
}

// module takes a stylesheet after all that it imports.
func (c *compiler) module(root *tree.Node) {
	imports := c.precedence + 1
	declarations := c.declarations(root)
	c.precedence++
	at := rank{c.precedence, imports}
	for _, n := range declarations {
		if n.Is(Space, "namespace-alias") {
			c.aliases[c.prefixSpace(n, n.Attr("stylesheet-prefix"))] = c.prefixSpace(n, n.Attr("result-prefix"))
		} else {
			c.pending = append(c.pending, func() { c.declare(n, at) })
		}
	}
}

// declarations lists the top-level elements, with those of included stylesheets.
func (c *compiler) declarations(root *tree.Node) (list []*tree.Node) {
	switch {
	case root == nil:
		return nil
	case !root.Is(Space, "stylesheet") && !root.Is(Space, "transform"):
		if _, ok := root.LookupAttr(Space, "version"); !ok {
			c.fail(root, errors.New("not an XSLT stylesheet"))
		}
		return []*tree.Node{root}
	}
	for n := range root.Elements() {
		switch {
		case n.Is(Space, "import"):
			c.module(c.follow(n))
		case n.Is(Space, "include"):
			list = append(list, c.declarations(c.follow(n))...)
		case n.Space == Space:
			list = append(list, n)
		}
	}
	return list
}

func (c *compiler) declare(n *tree.Node, at rank) {
	if n.Space != Space { // XSLT 1.0 section 2.3
		root, _ := xpath.CompilePattern("/", nil)
		t := &template{rank: at, at: n, body: c.literal(n)}
		c.rules[xpath.Name{}] = append(c.rules[xpath.Name{}], rule{template: t, match: root.Alternatives[0], priority: 0.5})
		return
	}
	switch n.Local {
	case "template":
		c.template(n, at)
	case "variable", "param":
		v := c.variable(n)
		c.globals[v.name] = v
	case "key":
		name := c.name(n, "name")
		c.keys[name] = append(c.keys[name], key{n, c.pattern(n, "match"), c.expr(n, "use")})
	case "attribute-set":
		name := c.name(n, "name")
		c.attributeSets[name] = append(c.attributeSets[name], c.useAttributeSets(n, ""), c.sequence(n.Children))
	case "decimal-format":
		c.formats[c.name(n, "name")] = newDecimalFormat(n)
	case "strip-space", "preserve-space":
		c.declareSpace(n, at)
	case "output":
		c.output.read(n)
	default:
		if !isForwardsCompatible(n) {
			c.fail(n, fmt.Errorf("%s is no declaration of XSLT 1.0", n.Name()))
		}
	}
}

// A rank is a module's import precedence, and the lowest among those that it imports.
type rank struct{ precedence, imports int }

type template struct {
	rank
	at     *tree.Node
	mode   xpath.Name
	params []*variable
	body   instruction
}

type rule struct {
	*template
	match    *xpath.Alternative
	priority float64
}

func (c *compiler) template(n *tree.Node, at rank) {
	t := &template{rank: at, at: n, mode: c.name(n, "mode"), body: c.sequence(n.Children)}
	t.params = c.variables(n, "param")
	if n.Attr("name") != "" {
		c.named[c.name(n, "name")] = t
	}
	if n.Attr("match") == "" {
		return
	}
	for _, match := range c.pattern(n, "match").Alternatives {
		priority, err := strconv.ParseFloat(strings.TrimSpace(n.Attr("priority")), 64)
		if err != nil {
			priority = match.Priority()
		}
		c.rules[t.mode] = append(c.rules[t.mode], rule{t, match, priority})
	}
}

// setting returns an attribute of a stylesheet element, or its twin in XSLT's
// namespace on a literal result element.
func setting(n *tree.Node, name string) (string, bool) {
	if n.Space == Space {
		return n.LookupAttr("", name)
	}
	return n.LookupAttr(Space, name)
}

func isForwardsCompatible(n *tree.Node) bool {
	for ; n != nil; n = n.Parent {
		if version, ok := setting(n, "version"); ok && !n.Is(Space, "output") {
			number, _ := strconv.ParseFloat(strings.TrimSpace(version), 64)
			return number != 1
		}
	}
	return false
}

// listedSpaces returns the namespaces whose prefixes n and its ancestors list.
func (c *compiler) listedSpaces(n *tree.Node, attrs ...string) (spaces []string) {
	for ; n != nil; n = n.Parent {
		for _, attr := range attrs {
			prefixes, _ := setting(n, attr)
			for prefix := range strings.FieldsSeq(prefixes) {
				if space := c.prefixSpace(n, prefix); !slices.Contains(spaces, space) {
					spaces = append(spaces, space)
				}
			}
		}
	}
	return spaces
}

func (c *compiler) prefixSpace(n *tree.Node, prefix string) string {
	space, ok := n.Resolve(strings.TrimPrefix(prefix, "#default"))
	if !ok {
		c.fail(n, fmt.Errorf("the prefix %q is not declared", prefix))
	}
	return space
}
