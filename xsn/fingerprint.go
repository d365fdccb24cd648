package xsn

import (
	"crypto/md5"  //nolint:gosec // MS-IPFFX 2.1.2.18 asks for it
	"crypto/sha1" //nolint:gosec // likewise
	"encoding/hex"
	"io"
	"slices"
)

// Fingerprints returns the SHA-1 and the MD5 of the cabinet in hex, by either of which
// a signature names it (MS-IPFFX 2.1.2.18). An unpacked template has none, nor has
// one of more than 2 MiB.
func (t *Template) Fingerprints() []string { return slices.Clone(t.fingerprints) }

func fingerprints(r io.ReaderAt, size int64) ([]string, error) {
	const largest = 2 << 20
	if size > largest {
		return nil, nil
	}
	newer, older := sha1.New(), md5.New() //nolint:gosec // as above
	_, err := io.Copy(io.MultiWriter(newer, older), io.NewSectionReader(r, 0, size))
	return []string{hex.EncodeToString(newer.Sum(nil)), hex.EncodeToString(older.Sum(nil))}, err
}
