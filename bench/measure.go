package main

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

// A contender is one way to do a piece of work.
type contender struct {
	name    string
	command []string
	output  string // which is removed before each run
	times   []time.Duration
	memory  int64 // the peak, in bytes
}

func (c *contender) median() time.Duration {
	return slices.Sorted(slices.Values(c.times))[len(c.times)/2]
}

func (c *contender) run() error {
	if err := os.RemoveAll(c.output); err != nil {
		return err
	}
	settleDisk()
	cmd := exec.Command(c.command[0], c.command[1:]...) //nolint:gosec // our own command lines
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("%.200s: %w", cmd, err)
	}
	c.times, c.memory = append(c.times, time.Since(start)), max(c.memory, peakMemory(cmd.ProcessState))
	return nil
}

// race takes turns, so that a change in the machine's speed meets all alike.
func race(rounds int, contenders ...*contender) error {
	for range rounds {
		for _, c := range contenders {
			if err := c.run(); err != nil {
				return err
			}
		}
	}
	return nil
}

func sizeOf(path string) (size int64, err error) {
	err = filepath.WalkDir(path, func(_ string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			size += info.Size()
		}
		return err
	})
	return size, err
}

// floor only reads the input, and writes so many bytes to one file.
func floor(input, output string, size int64) error {
	buffer := make([]byte, 256<<10)
	err := filepath.WalkDir(input, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		file, err := os.Open(path) //nolint:gosec // our own workload
		for err == nil {
			_, err = file.Read(buffer)
		}
		if err == io.EOF { //nolint:errorlint // Read's own end
			return file.Close()
		}
		return err
	})
	file, createErr := os.Create(output)
	for err = cmp.Or(err, createErr); size > 0 && err == nil; size -= int64(len(buffer)) {
		_, err = file.Write(buffer[:min(size, int64(len(buffer)))])
	}
	return cmp.Or(err, file.Close())
}
