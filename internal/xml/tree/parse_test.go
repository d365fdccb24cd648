package tree_test

import (
	"testing"

	"github.com/offramp/offramp/internal/xml/tree"
)

func TestParse(t *testing.T) {
	doc, err := tree.ParseString("<?p d?><a xmlns:q='u' x='1'>one <![CDATA[&]]>\n<q:b q:y='2'>two</q:b><!--c--></a>")
	if err != nil {
		t.Fatal(err)
	}
	root := doc.Root()
	b := root.Child("u", "b")
	if len(root.Children) != 3 || root.Children[0].Value != "one &\n" || doc.Text() != "one &\ntwo" {
		t.Errorf("the text is %q, in %d children", doc.Text(), len(root.Children))
	}
	if y, _ := b.LookupAttr("u", "y"); y != "2" || b.Attr("y") != "" || root.Attr("x") != "1" || len(root.Attrs) != 1 {
		t.Errorf("attributes are wrong: %v, %v", root.Attrs, b.Attrs)
	}
	if space, _ := b.Resolve("q"); space != "u" || b.Name() != "q:b" || b.Line != 2 || b.Index != 1 || b.Document() != doc {
		t.Errorf("b = %+v", b)
	}
	last := 0
	for n := range doc.Descendants() {
		for _, each := range append([]*tree.Node{n}, n.Attrs...) {
			if each.Order <= last {
				t.Errorf("%s has order %d after %d", each.Name(), each.Order, last)
			}
			last = each.Order
		}
	}
}
