package library_test

import (
	"archive/zip"
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/offramp/offramp/internal/library"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// create moves to a new folder that holds the given files.
func create(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range files {
		check(t, os.MkdirAll(filepath.Dir(name), 0o700))
		check(t, os.WriteFile(name, []byte(content), 0o600))
	}
}

// zipOf packs names and contents, given in turn.
func zipOf(t *testing.T, pairs ...string) string {
	t.Helper()
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for i := 0; i < len(pairs); i += 2 {
		header := &zip.FileHeader{Name: pairs[i]}
		if strings.HasPrefix(pairs[i], "encrypted") {
			header.Flags = 1
		}
		member, err := w.CreateHeader(header)
		check(t, err)
		_, err = io.WriteString(member, pairs[i+1])
		check(t, err)
	}
	check(t, w.Close())
	return out.String()
}

func open(t *testing.T, paths ...string) *library.Library {
	t.Helper()
	l, err := library.Open(paths, library.Options{Exclude: []string{"lib/out"}, Stdin: strings.NewReader("piped")})
	check(t, err)
	t.Cleanup(l.Close)
	return l
}

func content(e library.Entry) string {
	file, err := e.Open()
	if err != nil {
		return "!" + err.Error()
	}
	defer file.Close() //nolint:errcheck // only read from
	data, err := io.ReadAll(file)
	if err != nil {
		return "!" + err.Error()
	}
	return string(data)
}

// wantEntries checks two walks, read after their end, against the starts of
// "path=content" or "path=!error".
func wantEntries(t *testing.T, l *library.Library, want ...string) {
	t.Helper()
	for range 2 {
		var entries []library.Entry
		for e := range l.Entries() {
			entries = append(entries, e)
		}
		var got []string
		same := len(entries) == len(want)
		for i, e := range entries {
			got = append(got, e.Path+"="+content(e))
			same = same && strings.HasPrefix(got[i], want[i])
		}
		if !same {
			t.Fatalf("got  %q\nwant %q", got, want)
		}
	}
}
