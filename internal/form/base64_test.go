package form

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestBase64AgainstThePlainDecoder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		data := make([]byte, random.IntN(9000))
		for i := range data {
			data[i] = byte(random.Uint32())
		}
		text := []byte(base64.StdEncoding.EncodeToString(data))
		for range random.IntN(3) {
			odd := []string{"\n", "\r\n\r\n", " ", "\t\t\t\t", "!!!!", "AA=="}[random.IntN(6)]
			text = slices.Insert(text, random.IntN(len(text)+1), []byte(odd)...)
		}
		want, wantErr := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(string(text)), ""))
		var got bytes.Buffer
		var d base64Decoder
		var err error
		d.reset(&got)
		for piece := range slices.Chunk(text, 1+random.IntN(5000)) {
			if err = d.write(piece); err != nil {
				break
			}
		}
		if err = cmp.Or(err, d.close()); (err != nil) != (wantErr != nil) || err == nil && !bytes.Equal(got.Bytes(), want) {
			t.Fatalf("%q: got %v, want %v, or other bytes", text, err, wantErr)
		}
	}
}
