package library

import (
	"archive/zip"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"path"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/offramp/offramp/diag"
)

const (
	maxZipDepth = 4 // the outermost counts
	// maxElements bounds a member's path. What lies deeper becomes one name.
	maxElements = 100
)

// An archive is a zip. It lives as long as one of its entries does.
type archive struct {
	file       *sharedFile
	reader     *zip.Reader
	root       *node
	depth      int
	isDocument bool // such as a .docx
}

// openArchive returns an archive whose file the caller releases.
func openArchive(e Entry, s *spool) (*archive, error) {
	a := &archive{file: &sharedFile{path: e.place}, root: &node{}, depth: 1}
	var err error
	if e.member != nil {
		if a.depth += e.member.archive.depth; a.depth > maxZipDepth {
			return nil, fmt.Errorf("%w: zips are nested more than %d deep", diag.ErrLimit, maxZipDepth)
		}
		if a.file.path, err = s.innerZip(e); err != nil {
			return nil, err
		}
	}
	file, err := a.file.hold()
	if err != nil {
		return nil, err
	}
	size, err := file.Seek(0, io.SeekEnd)
	if err == nil {
		a.reader, err = zip.NewReader(a.file, size)
	}
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		a.file.release()
		return nil, fmt.Errorf("the zip is damaged or cut short; download it again: %w", err)
	}
	a.list()
	return a, nil
}

// list builds the tree, and renames the reader's files to agree with it.
func (a *archive) list() {
	files := a.reader.File[:0]
	for _, file := range a.reader.File {
		name := strings.ReplaceAll(memberName(&file.FileHeader), `\`, "/")
		isFolder := strings.HasSuffix(name, "/") && file.UncompressedSize64 == 0
		if isFolder || strings.Contains("/"+name, "/__MACOSX/") && strings.HasPrefix(path.Base(name), "._") {
			continue
		}
		a.isDocument = a.isDocument || name == "[Content_Types].xml"
		a.root.add(pathElements(name)).member = &member{a, file}
		files = append(files, file)
	}
	a.reader.File = files
	a.root.settle("")
}

// memberName decodes a name as APPNOTE.TXT 4.6.9 and appendix D say, but many
// programs write UTF-8 without saying so.
func memberName(h *zip.FileHeader) string {
	const unicodePath = 0x7075
	le := binary.LittleEndian
	for extra := h.Extra; len(extra) >= 4; {
		id, data := le.Uint16(extra), extra[4:min(len(extra), 4+int(le.Uint16(extra[2:])))]
		if id == unicodePath && len(data) > 5 && le.Uint32(data[1:]) == crc32.ChecksumIEEE([]byte(h.Name)) && utf8.Valid(data[5:]) {
			return string(data[5:])
		}
		extra = extra[4+len(data):]
	}
	if utf8.ValidString(h.Name) {
		return h.Name
	}
	name, _ := charmap.CodePage437.NewDecoder().String(h.Name) // every byte has a character
	return name
}

// pathElements drops what would lead out of the zip.
func pathElements(name string) (elements []string) {
	for element := range strings.SplitSeq(name, "/") {
		isDrive := len(elements) == 0 && len(element) == 2 && element[1] == ':'
		if element != "" && element != "." && element != ".." && !isDrive {
			elements = append(elements, element)
		}
	}
	if len(elements) > maxElements {
		return append(elements[:maxElements], strings.Join(elements[maxElements:], "_"))
	}
	return elements
}

// A member is a file in a zip.
type member struct {
	archive *archive
	file    *zip.File
}

func (m *member) unreadable() error {
	const encrypted = 1
	switch {
	case m.file.Flags&encrypted != 0:
		return errors.New("it is encrypted; unpack the zip with its password first")
	case m.file.Method != zip.Store && m.file.Method != zip.Deflate:
		return fmt.Errorf("its compression (method %d) is not supported; unpack the zip first", m.file.Method)
	}
	return nil
}

func (m *member) folder() (fs.FS, error) { return fs.Sub(m.archive.reader, path.Dir(m.file.Name)) }

func (m *member) open() (io.ReadCloser, error) {
	if _, err := m.archive.file.hold(); err != nil {
		return nil, err
	}
	content, err := m.file.Open()
	if err != nil {
		m.archive.file.release()
		return nil, damagedMember(err)
	}
	return &memberReader{content, m.archive.file}, nil
}

type memberReader struct {
	content io.ReadCloser
	file    *sharedFile // nil once closed
}

func (r *memberReader) Read(p []byte) (int, error) {
	n, err := r.content.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damagedMember(err)
	}
	return n, err
}

func (r *memberReader) Close() error {
	if r.file == nil {
		return fs.ErrClosed
	}
	r.file.release()
	r.file = nil
	return r.content.Close()
}

func damagedMember(err error) error { return fmt.Errorf("the zip is damaged here: %w", err) }
