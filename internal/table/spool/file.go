// Package spool parks data in temporary files until every row has been seen, so
// that columns and types can depend on all of it while memory stays flat.
package spool

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"slices"
)

// A File is a sequence of chunks, written once and then read.
type File struct {
	file *os.File
	w    *bufio.Writer
	r    *bufio.Reader
}

// NewFile creates a File in dir, or in the system's temporary folder if dir is "".
func NewFile(dir string) (*File, error) {
	file, err := os.CreateTemp(dir, "offramp-spool-")
	if err != nil {
		return nil, err
	}
	// Where the system allows it, an unlinked file cannot be left behind.
	_ = os.Remove(file.Name())
	return &File{file: file, w: bufio.NewWriterSize(file, 32<<10)}, nil
}

// Append adds a chunk.
func (f *File) Append(chunk []byte) error {
	if _, err := f.w.Write(binary.AppendUvarint(f.w.AvailableBuffer(), uint64(len(chunk)))); err != nil {
		return err
	}
	_, err := f.w.Write(chunk)
	return err
}

// Next returns the next chunk, in buf if it fits, and io.EOF after the last.
func (f *File) Next(buf []byte) ([]byte, error) {
	if f.r == nil {
		if err := f.w.Flush(); err != nil {
			return nil, err
		}
		if _, err := f.file.Seek(0, io.SeekStart); err != nil {
			return nil, err
		}
		f.r = bufio.NewReaderSize(f.file, 32<<10)
	}
	size, err := binary.ReadUvarint(f.r)
	if err != nil {
		return nil, err
	}
	buf = slices.Grow(buf[:0], int(size))[:size]
	if _, err = io.ReadFull(f.r, buf); errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return buf, err
}

// Rewind makes Next start from the first chunk again.
func (f *File) Rewind() { f.r = nil }

// Close removes the file.
func (f *File) Close() {
	_ = f.file.Close() // its content is no longer wanted
	_ = os.Remove(f.file.Name())
}

// AppendBytes appends b with its length, for CutBytes to find.
func AppendBytes(chunk, b []byte) []byte {
	return append(binary.AppendUvarint(chunk, uint64(len(b))), b...)
}

// CutBytes takes from a chunk what AppendBytes put there.
func CutBytes(chunk []byte) (b, rest []byte) {
	size, rest := CutUint(chunk)
	return rest[:size], rest[size:]
}

// CutUint takes from a chunk what [binary.AppendUvarint] put there.
func CutUint(chunk []byte) (value uint64, rest []byte) {
	if chunk[0] < 0x80 {
		return uint64(chunk[0]), chunk[1:]
	}
	value, n := binary.Uvarint(chunk)
	return value, chunk[n:]
}
