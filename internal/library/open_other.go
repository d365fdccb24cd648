//go:build !unix

package library

import (
	"io"
	"os"
)

func openFile(path string) (io.ReadCloser, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, openError(err)
	}
	return file, nil
}
