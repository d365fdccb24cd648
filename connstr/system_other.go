//go:build !windows

package connstr

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

func lookupDSN(name string) ([]Pair, error) {
	home, _ := os.UserHomeDir()
	for _, path := range []string{
		cmp.Or(os.Getenv("ODBCINI"), filepath.Join(home, ".odbc.ini")),
		filepath.Join(cmp.Or(os.Getenv("ODBCSYSINI"), "/etc"), "odbc.ini"),
	} {
		file, err := os.Open(path)
		if errors.Is(err, os.ErrNotExist) {
			continue
		} else if err != nil {
			return nil, err
		}
		pairs, err := ReadDataSource(file, name)
		if _ = file.Close(); err == nil {
			return pairs, nil
		} else if !errors.Is(err, ErrNoDSN) {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	return nil, ErrNoDSN
}
