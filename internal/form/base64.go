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

// write must not be called again after an error.
func (d *base64Decoder) write(text []byte) error {
	for piece := range slices.Chunk(text, 64<<10) {
		if n := d.decodeUnwrapped(piece); n > 0 {
			if _, err := d.dst.Write(d.decoded); err != nil {
				return err
			}
			piece = piece[n:]
		}
		d.pending = appendWithoutSpace(d.pending, piece)
		whole := len(d.pending) &^ 3
		if err := d.decode(d.pending[:whole]); err != nil {
			return err
		}
		d.pending = d.pending[:copy(d.pending, d.pending[whole:])]
	}
	return nil
}

// decodeUnwrapped spares the copy of a long text that has no white space. It decodes
// into d.decoded, and returns how much of the text it took: none, for any other text.
func (d *base64Decoder) decodeUnwrapped(text []byte) int {
	const long = 1024
	if len(text) < long || d.padded || bytes.IndexByte(text[:long], '\n') >= 0 {
		return 0
	}
	start := 4 - len(d.pending)
	first, rest := append(d.pending, text[:start]...), text[start:][:(len(text)-start)&^3]
	out := slices.Grow(d.decoded[:0], len(text)+32)
	out = out[:cap(out)]
	n, err := base64.StdEncoding.Decode(out, first)
	m, restErr := base64.StdEncoding.Decode(out[n:], rest)
	// Padding, or a line end that the decoder passed over, leaves fewer bytes.
	if d.decoded = out[:n+m]; err != nil || restErr != nil || n+m != 3+len(rest)/4*3 {
		return 0
	}
	d.pending = d.pending[:0]
	return start + len(rest)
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
