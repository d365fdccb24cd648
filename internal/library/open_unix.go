//go:build unix

package library

import (
	"errors"
	"io"
	"syscall"
)

// A rawFile spares the system calls with which package os offers every file to the
// poller. For a small form they outnumber those that read it.
type rawFile struct{ fd int }

func openFile(path string) (io.ReadCloser, error) {
	for {
		fd, err := syscall.Open(path, syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
		if err == nil {
			return &rawFile{fd}, nil
		}
		if !errors.Is(err, syscall.EINTR) {
			return nil, openError(err)
		}
	}
}

func (f *rawFile) Read(p []byte) (int, error) {
	for {
		n, err := syscall.Read(f.fd, p[:min(len(p), 1<<30)]) // macOS refuses more
		switch {
		case n == 0 && len(p) > 0 && err == nil:
			return 0, io.EOF
		case !errors.Is(err, syscall.EINTR):
			return max(n, 0), err
		}
	}
}

func (f *rawFile) Close() error {
	fd := f.fd
	f.fd = -1 // the number may soon be another file's
	return syscall.Close(fd)
}
