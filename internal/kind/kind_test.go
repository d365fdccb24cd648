package kind_test

import (
	"os"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/offramp/offramp/internal/form/formtest"
	"github.com/offramp/offramp/internal/kind"
	"github.com/offramp/offramp/internal/testenv"
)

var texts = map[string]kind.Kind{
	formtest.Form(""): kind.Form,
	`<?xml version="1.0"?><?mso-infoPathSolution solutionVer`:            kind.Form,
	`<?mso-application progid="InfoPath.Document"?><html/>`:              kind.Form,
	`<!-- <html> --><my:a b="1" xmlns:my="` + formtest.Space + `" c=`:    kind.Form,
	`<a xmlns:my="` + formtest.Space + `"/>`:                             kind.XML,
	`<?mso-application progid="Word.Document"?><w:document/>`:            kind.XML,
	`<?xml version="1.0" encoding="no-such"?><xsf:xDocumentClass xmlns:`: kind.Manifest,
	`<Fields FormAggregation="TRUE">`:                                    kind.XFP,
	"\r\n<!DOCTYPE HTML PUBLIC \"x\">text":                               kind.HTML,
	`<?xml version="1.0"?><HTML lang=en>`:                                kind.HTML,
	`<?xml version="1.0"?><title/>`:                                      kind.XML,
	"":                                                                   kind.Empty,
	" \r\n\x00\x00\x00":                                                  kind.Empty,
	"%PDF-1.4":                                                           kind.Unknown,
	"<<<<<<< ours":                                                       kind.Unknown,
}

func TestText(t *testing.T) {
	for text, want := range texts {
		wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		for _, head := range []string{text, "\ufeff" + text, wide} {
			if got := kind.Detect([]byte(head)); got != want {
				t.Errorf("Detect(%q) = %s, want %s", head, got, want)
			}
		}
	}
}

func TestSignatures(t *testing.T) {
	for head, want := range map[string]kind.Kind{
		"MSCF\x00": kind.Template, "PK\x03\x04": kind.Zip, "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1": kind.Protected,
	} {
		if got := kind.Detect([]byte(head)); got != want {
			t.Errorf("Detect(%q) = %s, want %s", head, got, want)
		}
	}
}

func TestCorpus(t *testing.T) {
	for pattern, want := range map[string]kind.Kind{
		"forms/*/*.xml": kind.Form, "forms/*/*.pdf": kind.Unknown, "templates/*.xsn": kind.Template,
		"templates/*/*.xsf": kind.Manifest, "templates/*/*.xsd": kind.XML,
	} {
		for _, name := range testenv.CorpusFiles(t, pattern) {
			data, err := os.ReadFile(name)
			if got := kind.Detect(data); err != nil || got != want {
				t.Errorf("%s is %s (%v), want %s", name, got, err, want)
			}
		}
	}
}

func FuzzDetect(f *testing.F) {
	for text := range texts {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, head []byte) {
		if found := kind.Detect(head); found.Describe() == "" {
			t.Errorf("%q has no description", found)
		}
	})
}
