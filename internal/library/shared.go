package library

import (
	"os"
	"sync"
)

// A sharedFile is open only while somebody holds it, so that a folder of many zips
// does not use up the descriptors.
type sharedFile struct {
	path string

	mu      sync.Mutex
	file    *os.File
	holders int
}

func (s *sharedFile) hold() (*os.File, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.holders == 0 {
		var err error
		if s.file, err = os.Open(s.path); err != nil {
			return nil, openError(err)
		}
	}
	s.holders++
	return s.file, nil
}

func (s *sharedFile) release() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.holders--; s.holders == 0 {
		_ = s.file.Close() // only read from
	}
}

func (s *sharedFile) ReadAt(p []byte, offset int64) (int, error) {
	file, err := s.hold()
	if err != nil {
		return 0, err
	}
	defer s.release()
	return file.ReadAt(p, offset)
}
