package main

import (
	"crypto/sha256"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// digestCSV hashes some columns of a file, or all, and returns their names.
func digestCSV(path string, columns []string) (digest string, _ []string, _ error) {
	file, err := os.Open(path)
	if err != nil {
		return "", nil, err
	}
	defer file.Close() //nolint:errcheck // only read from
	rows, hash := csv.NewReader(file), sha256.New()
	header, err := rows.Read()
	if err != nil {
		return "", nil, err
	}
	if header[0] = strings.TrimPrefix(header[0], "\ufeff"); columns == nil {
		columns = header
	}
	var places []int
	for _, name := range columns {
		if places = append(places, slices.Index(header, name)); !slices.Contains(header, name) {
			return "", nil, fmt.Errorf("%s lacks the column %s", path, name)
		}
	}
	for rows.ReuseRecord = true; ; {
		row, err := rows.Read()
		if errors.Is(err, io.EOF) {
			return string(hash.Sum(nil)), columns, nil
		} else if err != nil {
			return "", nil, err
		}
		for _, i := range places {
			_, _ = hash.Write([]byte(row[i] + "\x00"))
		}
	}
}

// agree checks that ours has every value of a peer's CSV file, or folder of them.
func agree(ours, theirs string) error {
	files, _ := filepath.Glob(filepath.Join(theirs, "*.csv"))
	for _, file := range files {
		if err := agree(filepath.Join(ours, filepath.Base(file)), file); err != nil {
			return err
		}
	}
	if len(files) > 0 {
		return nil
	}
	want, columns, err := digestCSV(theirs, nil)
	if err != nil {
		return err
	}
	got, _, err := digestCSV(ours, columns)
	if err == nil && got != want {
		return fmt.Errorf("%s and %s differ", ours, theirs)
	}
	return err
}
