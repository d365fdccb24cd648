package form

import (
	"bytes"
	"io"
	"slices"

	"github.com/segmentio/asm/base64"
)

// A base64Decoder decodes text that arrives in pieces and may be wrapped.
type base64Decoder struct {
	dst     io.Writer
	pending []byte // text without white space, not yet decoded
	decoded []byte
	padded  bool
}

func (d *base64Decoder) reset(dst io.Writer) {
	d.dst, d.pending, d.padded = dst, d.pending[:0], false
}

func (d *base64Decoder) write(text []byte) error {
	for piece := range slices.Chunk(text, 64<<10) {
		d.pending = appendWithoutSpace(d.pending, piece)
		whole := len(d.pending) &^ 3
		if err := d.decode(d.pending[:whole]); err != nil {
			return err
		}
		d.pending = d.pending[:copy(d.pending, d.pending[whole:])]
	}
	return nil
}

// close decodes the end of a text whose padding was left off.
func (d *base64Decoder) close() error {
	if len(d.pending) == 1 {
		return damaged("its base64 is cut short")
	}
	for len(d.pending)%4 != 0 {
		d.pending = append(d.pending, '=')
	}
	return d.decode(d.pending)
}

func (d *base64Decoder) decode(text []byte) error {
	if len(text) == 0 {
		return nil
	}
	// The vector decoder stores whole registers, and wants room past the end.
	d.decoded = slices.Grow(d.decoded[:0], len(text)+32)
	n, err := base64.StdEncoding.Decode(d.decoded[:cap(d.decoded)], text)
	if err != nil || d.padded {
		return damaged("its text is not base64")
	}
	d.padded = text[len(text)-1] == '='
	_, err = d.dst.Write(d.decoded[:n])
	return err
}

func appendWithoutSpace(dst, text []byte) []byte {
	if bytes.IndexByte(text, ' ') >= 0 || bytes.IndexByte(text, '\t') >= 0 || bytes.IndexByte(text, '\r') >= 0 {
		for _, c := range text {
			if c != ' ' && c != '\t' && c != '\r' && c != '\n' {
				dst = append(dst, c)
			}
		}
		return dst
	}
	for line := range bytes.SplitSeq(text, []byte("\n")) {
		dst = append(dst, line...)
	}
	return dst
}
