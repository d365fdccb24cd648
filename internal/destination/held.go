package destination

import (
	"io"
	"os"
	"path/filepath"
)

// A heldOutput keeps what is meant for a stream in a private folder until it is whole.
type heldOutput struct {
	dir string
	to  io.Writer
}

func newHeldOutput(to io.Writer) (*heldOutput, error) {
	dir, err := os.MkdirTemp("", "offramp-")
	return &heldOutput{dir, to}, err
}

func (h *heldOutput) Path() string    { return filepath.Join(h.dir, "output") }
func (h *heldOutput) Scratch() string { return h.dir }
func (h *heldOutput) Abort()          { _ = os.RemoveAll(h.dir) }

func (h *heldOutput) Commit() error {
	file, err := os.Open(h.Path())
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // only read from
	// A reader that closes its pipe kills us, so clear up first where the system allows.
	h.Abort()
	_, err = io.Copy(h.to, file)
	return err
}
