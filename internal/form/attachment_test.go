package form_test

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"slices"
	"strings"
	"testing"

	"github.com/offramp/offramp/infopath"
	"github.com/offramp/offramp/internal/form/formtest"
)

// An attachment either gives the bytes after its header, or keeps its text and is reported.
func FuzzAttachment(f *testing.F) {
	for _, seed := range []string{formtest.Attachment("a.txt", []byte("abc")), formtest.Attachment("", nil), formtest.Claiming(9, "a", nil)} {
		data, _ := base64.StdEncoding.DecodeString(seed)
		f.Add(data[4:], uint8(76))
	}
	f.Fuzz(func(t *testing.T, data []byte, width uint8) {
		data = append([]byte("\xc7IFA"), data...)
		var text strings.Builder
		for line := range slices.Chunk([]byte(base64.StdEncoding.EncodeToString(data)), int(width)+8) {
			text.WriteString(string(line) + "\n")
		}
		form, err := infopath.Read(strings.NewReader(formtest.Form("<my:f>" + text.String() + "</my:f>")))
		if err != nil {
			t.Fatal(err)
		}
		switch field := form.Root.Children[0]; {
		case field.Attachment == nil:
			if field.Text != text.String() || len(form.Findings) == 0 {
				t.Errorf("the text is %q, with %v", field.Text, form.Findings)
			}
		case !bytes.Equal(field.Attachment.Data, data[24+2*binary.LittleEndian.Uint32(data[20:]):]):
			t.Errorf("the file is %q", field.Attachment.Data)
		}
	})
}
