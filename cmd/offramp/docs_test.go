package main

import (
	"bufio"
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/offramp/offramp/internal/cli"
	"github.com/offramp/offramp/internal/testenv"
)

// workspace returns a new folder with a copy of the examples.
func workspace(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "examples"), os.DirFS("../../examples")); err != nil {
		t.Fatal(err)
	}
	return dir
}

// typeIn runs a line as a reader would, and returns all that it printed.
func typeIn(t *testing.T, dir, line string) string {
	t.Helper()
	line = strings.Replace(line, "go run ./cmd/offramp", "offramp", 1)
	testenv.Program(t, strings.Fields(line)[0])
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "sh"), "-c", "exec "+line)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "OFFRAMP_CREDENTIALS="+filepath.Join(dir, "store"), "OFFRAMP_PASSPHRASE=sample")
	if strings.HasPrefix(line, "offramp credential set") {
		cmd.Stdin = strings.NewReader("sample\n")
	}
	if !strings.HasPrefix(line, "offramp serve") {
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", line, err, out)
		}
		return string(out)
	}
	stdout, _ := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	address, _ := bufio.NewReader(stdout).ReadString('\n')
	if err := cmp.Or(cmd.Process.Signal(os.Interrupt), cmd.Wait()); err != nil || !strings.HasPrefix(address, "http://127.0.0.1:") {
		t.Fatalf("%s: %q, %v", line, address, err)
	}
	return address
}

func TestTheManual(t *testing.T) {
	pages, _ := filepath.Glob("../../docs/*.md")
	formats, _ := filepath.Glob("../../docs/formats/*.md")
	for _, page := range slices.Concat(pages, formats, []string{"../../README.md"}) {
		content, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, link := range regexp.MustCompile(`\]\(([^):#]+)[)#]`).FindAllStringSubmatch(string(content), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			dir := workspace(t)
			for _, block := range regexp.MustCompile("(?s)```(sh|console)\n(.*?)```").FindAllStringSubmatch(string(content), -1) {
				runBlock(t, dir, block[1], block[2])
			}
		})
	}
}

func runBlock(t *testing.T, dir, language, block string) {
	t.Helper()
	if language == "sh" {
		for line := range strings.Lines(block) {
			typeIn(t, dir, line)
		}
		return
	}
	for _, step := range strings.Split("\n"+block, "\n$ ")[1:] {
		// An indented line continues the command.
		line, want, _ := strings.Cut(strings.ReplaceAll(step, "\n    ", " "), "\n")
		if got := typeIn(t, dir, line); strings.TrimSpace(got) != strings.TrimSpace(want) {
			t.Errorf("%s printed:\n%s", line, got)
		}
	}
}

func TestTheExamplesInHelp(t *testing.T) {
	var visit func(*cobra.Command)
	visit = func(command *cobra.Command) {
		t.Run(command.CommandPath(), func(t *testing.T) {
			if t.Parallel(); !strings.Contains(command.Example, command.CommandPath()) {
				t.Fatal("it has no example")
			}
			runBlock(t, workspace(t), "sh", strings.ReplaceAll("\n"+command.Example, "\n  ", "\n")[1:])
		})
		for _, child := range command.Commands() {
			visit(child)
		}
	}
	visit(cli.Commands())
}

func TestImportsPointOneWay(t *testing.T) {
	const jobs = "internal/(cli|export|render|web|verify|formedit|inspect|check|inventory|convert|connect|relink)$"
	const public = "offramp/(infopath|xsn|rowset|xdr|connstr|odc|udcx)$"
	for packages, forbidden := range map[string]string{
		"internal/xml/... internal/charset":        jobs + "|" + public + "|internal/(form|table/|library)",
		"infopath xsn rowset xdr connstr odc udcx": jobs + "|internal/(library|output|auth)|^net/http$|^database/sql$",
		"internal/table/... internal/library internal/output internal/shred internal/view internal/document": jobs,
	} {
		list := exec.Command(testenv.Program(t, "go"), "list", "-deps")
		for name := range strings.FieldsSeq(packages) {
			list.Args = append(list.Args, "../../"+name)
		}
		if found := regexp.MustCompile("(?m)"+forbidden).FindAllString(testenv.Run(t, list), -1); found != nil {
			t.Errorf("%s import %q", packages, found)
		}
	}
}
