package main

import (
	"archive/zip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/offramp/offramp/internal/form/formtest"
	"github.com/offramp/offramp/internal/testenv"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// snapshot hashes every file below dir.
func snapshot(t *testing.T, dir string) map[string][32]byte {
	t.Helper()
	files := map[string][32]byte{}
	must(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && entry.Name() != ".offramp" { // whose order is the disk's
			var content []byte
			content, err = os.ReadFile(path)
			files[path] = sha256.Sum256(content)
		}
		return err
	}))
	return files
}

func entries(t *testing.T, dir string) (names []string) {
	t.Helper()
	list, err := os.ReadDir(dir)
	must(t, err)
	for _, entry := range list {
		names = append(names, entry.Name())
	}
	return names
}

// interrupt signals a run once its work folder has so many files, unless it ends first.
func interrupt(t *testing.T, cmd *exec.Cmd, signal syscall.Signal, files int) {
	t.Helper()
	must(t, cmd.Start())
	ended := make(chan error, 1)
	go func() { ended <- cmd.Wait() }()
	for len(ended) == 0 {
		top, _ := filepath.Glob(cmd.Dir + "/.offramp-tmp-*/new/*")
		below, _ := filepath.Glob(cmd.Dir + "/.offramp-tmp-*/new/*/*")
		if len(top)+len(below) >= files {
			_ = cmd.Process.Signal(signal)
			break
		}
		time.Sleep(time.Millisecond)
	}
	t.Log(<-ended)
}

func TestKilledAtAnyPoint(t *testing.T) {
	const forms = 300
	library := t.TempDir()
	for i := range forms {
		form := formtest.Form(fmt.Sprint("<my:n>", i, "</my:n><my:f>", formtest.Attachment("a.txt", make([]byte, 20_000)), "</my:f>"))
		must(t, os.WriteFile(filepath.Join(library, fmt.Sprint(i, ".xml")), []byte(form), 0o600))
	}
	inputs := snapshot(t, library)
	for _, command := range []string{"export", "render"} {
		dir := t.TempDir()
		run := func(limit string) *exec.Cmd {
			cmd := exec.Command(testenv.Program(t, "sh"), "-c", "ulimit -f "+limit+`; exec offramp "$@"`, "sh", command, library, "-o", "out", "--force")
			cmd.Dir = dir
			return cmd
		}
		testenv.Run(t, run("unlimited"))
		whole := snapshot(t, dir+"/out")
		check := func(after string) {
			t.Helper()
			if !maps.Equal(snapshot(t, dir+"/out"), whole) || !maps.Equal(snapshot(t, library), inputs) {
				t.Fatalf("%s, after %s: the output or an input has changed", command, after)
			}
		}
		for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGINT} {
			for _, files := range []int{1, forms / 2, forms} {
				interrupt(t, run("unlimited"), signal, files)
				if check(signal.String()); signal == syscall.SIGKILL {
					testenv.Run(t, run("unlimited"))
				}
				if left := entries(t, dir); len(left) != 1 {
					t.Fatalf("%s, after %v: %q are left", command, signal, left)
				}
			}
		}
		// A limit on the size of files fails a write as a full disk does.
		for _, blocks := range []string{"0", "8", "45"} {
			out, err := run(blocks).CombinedOutput()
			if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != 2 || len(entries(t, dir)) != 1 {
				t.Fatalf("%s in %s blocks: %v\n%.500s", command, blocks, err, out)
			}
			check("a failed write")
		}
	}
}

func TestTemporaryFilesOfAKilledRunAreCleared(t *testing.T) {
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	stuck := exec.Command("offramp", "convert", "-")
	_, err := stuck.StdinPipe()
	must(t, errors.Join(err, stuck.Start()))
	testenv.Await(t, func() bool {
		copies, _ := filepath.Glob(temp + "/*/scratch/input")
		return len(copies) == 1
	})
	another := func() int {
		testenv.Run(t, exec.Command("offramp", "convert", "../../examples/rowsets/orders.xml"))
		return len(entries(t, temp))
	}
	if another() != 1 {
		t.Error("the folder of a live run was removed")
	}
	_, _ = stuck.Process.Kill(), stuck.Wait()
	if another() != 0 {
		t.Error("the folder of a killed run was left")
	}
}

func TestBombsAreRefusedAndTheBatchGoesOn(t *testing.T) {
	dir := t.TempDir()
	file, err := os.Create(filepath.Join(dir, "bombs.zip"))
	must(t, err)
	archive := zip.NewWriter(file)
	add := func(name, before, unit string, megabytes int, after string) {
		w, err := archive.Create(name)
		must(t, err)
		start, end, _ := strings.Cut(formtest.Form("|"), "|")
		_, _ = io.WriteString(w, start+before)
		for block := []byte(strings.Repeat(unit, 1<<20/len(unit))); megabytes > 0; megabytes-- {
			_, _ = w.Write(block)
		}
		_, _ = io.WriteString(w, after+end) // Close reports it
	}
	add("deep.xml", "", "<a>", 9, "")
	add("value.xml", "<a>", "z", 140, "</a>")
	add("tags.xml", "", "<a/>", 50, "")
	add("entity.xml", "&a;", " ", 0, "")
	add("claim.xml", "<a>"+formtest.Claiming(1<<32-1, "a", nil), " ", 0, "</a>")
	add("good.xml", "", " ", 0, "<a>1</a>")
	must(t, errors.Join(archive.Close(), file.Close(), os.Symlink(".", filepath.Join(dir, "loop"))))
	for _, args := range [][]string{{"export", "-o", t.TempDir()}, {"render", "-o", t.TempDir()}, {"inspect"}, {"verify"}} {
		cmd := exec.Command("offramp", append(args, dir)...)
		out, _ := cmd.CombinedOutput()
		for _, want := range []string{"nested more than", "longer than 128 MiB", "tags.xml", "never expanded", "leads back"} {
			if !strings.Contains(string(out), want) {
				t.Errorf("%s does not say %q:\n%s", args[0], want, out)
			}
		}
		if cmd.ProcessState.ExitCode() != 1 || strings.Contains(string(out), "good.xml: error") {
			t.Errorf("%s: exit %d:\n%s", args[0], cmd.ProcessState.ExitCode(), out)
		}
	}
}
