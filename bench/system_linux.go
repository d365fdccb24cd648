package main

import (
	"os"
	"syscall"
)

func peakMemory(state *os.ProcessState) int64 { return state.SysUsage().(*syscall.Rusage).Maxrss << 10 }

// settleDisk keeps one run from paying for what the one before it wrote.
func settleDisk() { syscall.Sync() }
