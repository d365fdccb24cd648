package main

import (
	"bufio"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/offramp/offramp/internal/form/formtest"
)

// A generator writes sample data, the same on every run.
type generator struct {
	*rand.Rand
	source *rand.ChaCha8
}

func newGenerator() generator {
	source := rand.NewChaCha8([32]byte{1})
	return generator{rand.New(source), source} //nolint:gosec // it is sample data
}

var words = strings.Fields("alpha bravo charlie delta echo foxtrot golf hotel india juliett kilo lima mike november")

// text has something to escape or to quote now and then.
func (g generator) text(count int) string {
	parts := make([]string, count)
	for i := range parts {
		if parts[i] = words[g.IntN(len(words))]; g.IntN(40) == 0 {
			parts[i] = []string{"R&amp;D", "café", "one, two", "&quot;so&quot;"}[g.IntN(4)]
		}
	}
	return strings.Join(parts, " ")
}

func (g generator) date() string {
	return fmt.Sprintf("%d-%02d-%02d", 2005+g.IntN(20), 1+g.IntN(12), 1+g.IntN(28))
}

func (g generator) amount() string { return fmt.Sprintf("%d.%02d", g.IntN(10_000), g.IntN(100)) }

func create(path string, fill func(w io.Writer)) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(file)
	fill(w)
	return errors.Join(w.Flush(), file.Close())
}

func writeRowset(path string, rows int) error {
	g := newGenerator()
	return create(path, func(w io.Writer) {
		fmt.Fprint(w, "<xml xmlns:s='uuid:BDC6E3F0-6DA3-11d1-A2A3-00AA00C14882' xmlns:dt='uuid:C2F41010-65B3-11d1-A29F-00AA00C14882'\r\n",
			"\txmlns:rs='urn:schemas-microsoft-com:rowset' xmlns:z='#RowsetSchema'>\r\n<s:Schema id='RowsetSchema'><s:ElementType name='row' content='eltOnly'>\r\n")
		for i, column := range strings.Fields("ID:int Customer:string Placed:dateTime Amount:number Ratio:float Paid:boolean Key:uuid Note:string") {
			name, typ, _ := strings.Cut(column, ":")
			if typ == "number" {
				typ += "' rs:dbtype='currency"
			}
			fmt.Fprintf(w, "\t<s:AttributeType name='%s' rs:number='%d'><s:datatype dt:type='%s'/></s:AttributeType>\r\n", name, i+1, typ)
		}
		fmt.Fprint(w, "</s:ElementType></s:Schema>\r\n<rs:data>\r\n")
		for id := range rows {
			fmt.Fprintf(w, "\t<z:row ID='%d' Customer='%s' Placed='%sT%02d:%02d:00' Amount='%s' Ratio='0.%d' Paid='%s'\r\n\t\t Key='{%08X-0000-4000-8000-%012X}'",
				id+1, g.text(2), g.date(), g.IntN(24), g.IntN(60), g.amount(), g.IntN(1000), []string{"True", "False"}[g.IntN(2)], g.Uint32(), g.Uint64()>>16)
			if g.IntN(4) > 0 {
				fmt.Fprintf(w, " Note='%s'", g.text(1+g.IntN(4)))
			}
			fmt.Fprint(w, "/>\r\n")
		}
		fmt.Fprint(w, "</rs:data>\r\n</xml>\r\n")
	})
}

func (g generator) fields() string {
	var form strings.Builder
	field := func(indent, name, value string) {
		fmt.Fprintf(&form, "\r\n%s<my:%s>%s</my:%[2]s>", indent, name, value)
	}
	for i := range 42 {
		switch name := fmt.Sprint("field", i+1); i % 6 {
		case 0:
			field("\t", name, g.date())
		case 1:
			field("\t", name, g.amount())
		case 2:
			field("\t", name, []string{"true", "false", ""}[g.IntN(3)])
		case 3:
			field("\t", name, fmt.Sprintf("%05d", g.IntN(20_000)))
		default:
			field("\t", name, g.text(1+g.IntN(4)))
		}
	}
	form.WriteString("\r\n\t<my:items>")
	for range 1 + g.IntN(15) {
		form.WriteString("\r\n\t\t<my:item>")
		field("\t\t\t", "date", g.date())
		field("\t\t\t", "what", g.text(3))
		field("\t\t\t", "count", fmt.Sprint(1+g.IntN(20)))
		field("\t\t\t", "amount", g.amount())
		form.WriteString("\r\n\t\t</my:item>")
	}
	return form.String() + "\r\n\t</my:items>\r\n"
}

// writeForms gives each form an attachment of the given size, unless that is 0.
func writeForms(dir string, forms, attachment int) error {
	g := newGenerator()
	for i := range forms {
		err := create(filepath.Join(dir, fmt.Sprintf("form-%06d.xml", i)), func(w io.Writer) {
			if attachment == 0 {
				fmt.Fprint(w, formtest.Form(g.fields()))
				return
			}
			before, after, _ := strings.Cut(formtest.Form(g.fields()+"<my:receipt>|</my:receipt>"), "|")
			// The name makes a header that needs no padding, so the content can follow it.
			fmt.Fprint(w, before, formtest.Claiming(attachment, "scan.pdf", nil))
			encoder := base64.NewEncoder(base64.StdEncoding, w)
			_, _ = io.CopyN(encoder, g.source, int64(attachment)) // create reports it
			_ = encoder.Close()
			fmt.Fprint(w, after)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// writeClaims copies a form of the sample library, and its template.
func writeClaims(dir string, forms int) error {
	form, err := os.ReadFile("examples/claims/claim-2020-001.xml")
	if err == nil {
		err = os.CopyFS(filepath.Join(dir, "Forms"), os.DirFS("examples/claims/Forms"))
	}
	for i := 0; i < forms && err == nil; i++ {
		err = os.WriteFile(filepath.Join(dir, fmt.Sprintf("claim-%06d.xml", i)), form, 0o666)
	}
	return err
}
