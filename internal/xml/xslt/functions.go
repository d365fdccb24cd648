package xslt

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/offramp/offramp/internal/xml/tree"
	"github.com/offramp/offramp/internal/xml/xpath"
)

// function returns a function of XSLT 1.0 section 12, or one of the caller's.
func (r *run) function(name xpath.Name) xpath.Function {
	if name.Space != "" {
		if r.opts.Function == nil {
			return nil
		}
		return r.opts.Function(name)
	}
	switch name.Local {
	case "current":
		return xpath.Takes(0, 0, func(xpath.Context, []xpath.Value) (xpath.Value, error) { return xpath.NodeSet(r.focus.Node), nil })
	case "document":
		return xpath.Takes(1, 2, r.document)
	case "key":
		return xpath.Takes(2, 2, r.key)
	case "format-number":
		return xpath.Takes(2, 3, r.formatNumber)
	case "generate-id":
		return xpath.Takes(0, 1, r.generateID)
	case "unparsed-entity-uri":
		return xpath.Takes(1, 1, func(xpath.Context, []xpath.Value) (xpath.Value, error) { return xpath.String(""), nil })
	case "system-property":
		return r.ofName(systemProperty)
	case "function-available":
		return r.ofName(func(name xpath.Name) xpath.Value { return xpath.Bool(r.env.HasFunction(name)) })
	case "element-available":
		return r.ofName(func(name xpath.Name) xpath.Value {
			return xpath.Bool(name.Space == Space && compilers[name.Local] != nil)
		})
	}
	return nil
}

func (r *run) ofName(answer func(xpath.Name) xpath.Value) xpath.Function {
	return xpath.Takes(1, 1, func(_ xpath.Context, args []xpath.Value) (xpath.Value, error) {
		// Views ask about prefixes that they never declare, which name nothing.
		name, _ := expand(r.at, args[0].String())
		return answer(name), nil
	})
}

func systemProperty(name xpath.Name) xpath.Value {
	switch name {
	case xpath.Name{Space: Space, Local: "version"}:
		return xpath.Number(1)
	case xpath.Name{Space: Space, Local: "vendor"}:
		return xpath.String("offramp")
	}
	return xpath.String("")
}

// strings returns the text of each node of a node-set, or else the one string.
func (r *run) strings(v xpath.Value) []string {
	nodes, err := v.Nodes()
	if err != nil {
		return []string{v.String()}
	}
	texts := make([]string, len(nodes))
	for i, n := range nodes {
		texts[i] = r.env.Text(n)
	}
	return texts
}

func (r *run) document(_ xpath.Context, args []xpath.Value) (xpath.Value, error) {
	var docs []*tree.Node
	for _, href := range r.strings(args[0]) {
		if href == "" && r.files != nil {
			docs = append(docs, r.at.Document())
			continue
		}
		name, err := r.locate(r.at, href)
		if err != nil {
			return xpath.Value{}, err
		}
		if r.documents[name] == nil {
			doc, _, err := tree.ParseFile(r.files, name)
			if err != nil {
				return xpath.Value{}, err
			}
			r.account(doc.Last().Order, 0)
			r.documents[name] = r.stripSpace(doc)
		}
		if docs = append(docs, r.documents[name]); r.err != nil {
			break
		}
	}
	return xpath.NodeSet(r.env.Sort(docs)...), r.err
}

func (r *run) generateID(c xpath.Context, args []xpath.Value) (xpath.Value, error) {
	n := c.Node
	if len(args) > 0 {
		nodes, err := args[0].Nodes()
		if len(nodes) == 0 {
			return xpath.String(""), err
		}
		n = nodes[0]
	}
	if r.ids[n] == 0 {
		r.ids[n] = len(r.ids) + 1
	}
	return xpath.String("id" + strconv.Itoa(r.ids[n])), nil
}

type key struct {
	at    *tree.Node
	match *xpath.Pattern
	use   *expression
}

type keyIndex struct {
	name xpath.Name
	doc  *tree.Node
}

func (r *run) key(c xpath.Context, args []xpath.Value) (xpath.Value, error) {
	name, err := expand(r.at, args[0].String())
	if err != nil || r.keys[name] == nil {
		return xpath.Value{}, fmt.Errorf("there is no key %.100q", args[0].String())
	}
	index, values := r.index(keyIndex{name, c.Node.Document()}), r.strings(args[1])
	if len(values) == 1 {
		return xpath.NodeSet(index[values[0]]...), r.err
	}
	var nodes []*tree.Node
	slices.Sort(values)
	for _, value := range slices.Compact(values) {
		nodes = append(nodes, index[value]...)
	}
	return xpath.NodeSet(r.env.Sort(nodes)...), r.err
}

func (r *run) index(which keyIndex) map[string][]*tree.Node {
	if index, ok := r.indexes[which]; ok {
		return index
	}
	r.indexes[which] = nil // which is what a key that uses itself finds
	all := []*tree.Node{which.doc}
	for n := range which.doc.Descendants() {
		all = append(append(all, n), n.Attrs...)
	}
	index := map[string][]*tree.Node{}
	r.apart(r.at, all, func(r *run) {
		n := r.focus.Node
		r.focus.Position, r.focus.Size = 1, 1
		for _, k := range r.keys[which.name] {
			if !r.matches(k.match, k.at, n) {
				continue
			}
			for _, value := range r.strings(r.eval(k.use)) {
				if found := index[value]; len(found) == 0 || found[len(found)-1] != n {
					r.account(0, len(value)+64)
					index[value] = append(found, n)
				}
			}
		}
	})
	r.indexes[which] = index
	return index
}
