// Bench runs offramp and its peers as whole processes on seeded workloads, checks that
// they agree, and prints how they compare. Run it from the top of the repository:
//
//	go run ./bench
//
// It needs Debian's python3-lxml, libpugixml-dev, g++ and xsltproc.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

var (
	rounds = flag.Int("rounds", 5, "run each program this often")
	scale  = flag.Float64("scale", 1, "multiply the sizes by this")
	only   = flag.String("only", "rowset,forms,attachments,large,render", "the workloads to run")
	alone  = flag.Bool("alone", false, "leave out the peers, whose memory grows with the size")
	keep   = flag.String("dir", "", "work in this new folder, and keep it")
	python = flag.String("python", "/usr/bin/python3", "the Python that has lxml")
)

func main() {
	log.SetFlags(0)
	if flag.Parse(); flag.Arg(0) == "floor" {
		size, _ := strconv.ParseInt(flag.Arg(3), 10, 64)
		if err := floor(flag.Arg(1), flag.Arg(2), size); err != nil {
			log.Fatal(err)
		}
	} else if err := run(); err != nil {
		log.Fatal(err)
	}
}

// A bench is the folder that holds the programs, their inputs and their outputs.
type bench string

func (b bench) path(name string) string { return filepath.Join(string(b), name) }

func scaled(count int) int { return max(int(float64(count)**scale), 1) }

func run() (err error) {
	dir := *keep
	if dir == "" {
		if dir, err = os.MkdirTemp("", "offramp-bench-"); err != nil {
			return err
		}
		defer os.RemoveAll(dir) //nolint:errcheck // it is temporary
	}
	b := bench(dir)
	if err := build("go", "build", "-o", b.path("offramp"), "./cmd/offramp"); err != nil {
		return err
	}
	workloads := map[string]func() error{"rowset": b.rowset, "forms": b.forms, "attachments": b.attachments, "large": b.large, "render": b.render}
	for name := range strings.SplitSeq(*only, ",") {
		if workloads[name] == nil {
			return fmt.Errorf("there is no workload %q", name)
		} else if err := workloads[name](); err != nil {
			return err
		}
	}
	return nil
}

func build(command ...string) error {
	cmd := exec.Command(command[0], command[1:]...) //nolint:gosec // our own command lines
	cmd.Stderr, cmd.Env = os.Stderr, append(os.Environ(), "CGO_ENABLED=0")
	return cmd.Run()
}

func (b bench) offramp(name, output string, args ...string) *contender {
	return &contender{name: name, output: b.path(output), command: slices.Concat([]string{b.path("offramp")}, args, []string{"-o", b.path(output)})}
}

func (b bench) peer(name, output string, command ...string) *contender {
	return &contender{name: name, output: b.path(output), command: append(command, b.path(output))}
}

// compare races ours against the peers and the floor. The first of ours must agree with each peer.
func (b bench) compare(title, input string, ours []*contender, peers ...*contender) error {
	if *alone {
		peers = nil
	}
	if err := ours[0].run(); err != nil { // which also warms the cache
		return err
	}
	ours[0].times = nil
	read, err := sizeOf(input)
	written, writtenErr := sizeOf(ours[0].output)
	self, selfErr := os.Executable()
	least := &contender{name: "floor", output: b.path("floor"), command: []string{self, "floor", input, b.path("floor"), fmt.Sprint(written)}}
	all := slices.Concat(ours, peers, []*contender{least})
	if err := errors.Join(err, writtenErr, selfErr, race(*rounds, all...)); err != nil {
		return err
	}
	fmt.Printf("%s (%d MB)\n", title, read/1e6)
	for _, c := range all {
		fmt.Printf("  %-18s%8.3f s%7d MB", c.name, c.median().Seconds(), c.memory/1e6)
		for i := 0; i < len(peers) && slices.Contains(ours, c); i++ {
			fmt.Printf("%7.1fx %s", peers[i].median().Seconds()/c.median().Seconds(), peers[i].name)
		}
		fmt.Println()
	}
	for _, peer := range peers {
		err = errors.Join(err, agree(ours[0].output, peer.output))
	}
	return err
}

func (b bench) rowset() error {
	input, rows := b.path("rowset.xml"), scaled(1_000_000)
	if err := errors.Join(writeRowset(input, rows), build("g++", "-O2", "-o", b.path("pugixml"), "bench/peers/rowset.cpp", "-lpugixml")); err != nil {
		return err
	}
	return b.compare(fmt.Sprint("Rowset of ", rows, " rows to CSV"), input, []*contender{b.offramp("offramp", "ours.csv", "convert", input)},
		b.peer("lxml", "lxml.csv", *python, "bench/peers/rowset.py", input), b.peer("pugixml", "pugixml.csv", b.path("pugixml"), input))
}

func (b bench) export(title string, forms, attachment int, formats ...string) error {
	input := b.path(fmt.Sprint("forms-", attachment))
	if err := writeForms(input, forms, attachment); err != nil {
		return err
	}
	var ours []*contender
	for _, format := range formats {
		ours = append(ours, b.offramp("offramp, "+format, format, "export", input, "--format", format))
	}
	return b.compare(fmt.Sprint(forms, title), input, ours, b.peer("lxml", "lxml", *python, "bench/peers/forms.py", input))
}

func (b bench) forms() error { return b.export(" forms", scaled(20_000), 0, "csv", "sqlite") }

func (b bench) attachments() error {
	return b.export(" forms with a 1 MiB attachment each", scaled(300), 1<<20, "csv", "sqlite")
}

func (b bench) large() error {
	size := scaled(500_000_000)
	return b.export(fmt.Sprintf(" form with an attachment of %d MB", size/1e6), 1, size, "csv")
}

// render also times the commands that have no peer.
func (b bench) render() error {
	input, forms := b.path("claims"), scaled(2000)
	if err := writeClaims(input, forms); err != nil {
		return err
	}
	files, _ := filepath.Glob(filepath.Join(input, "*.xml"))
	perForm := []*contender{
		b.offramp("offramp render", "pages", "render", input),
		{name: "xsltproc", command: append([]string{"xsltproc", "--nonet", "examples/src/1.0.0.7/view1.xsl"}, files...)},
		b.offramp("offramp scan", "report", "scan", input),
	}
	inspect := &contender{command: []string{b.path("offramp"), "inspect", files[0]}}
	if err := race(*rounds, append(perForm, inspect)...); err != nil {
		return err
	}
	fmt.Println(forms, "sample claims")
	for _, c := range perForm {
		fmt.Printf("  %-18s%8.0f forms a second\n", c.name, float64(forms)/c.median().Seconds())
	}
	fmt.Printf("  %-18s%8v for one\n", "offramp inspect", inspect.median().Round(time.Millisecond))
	return nil
}
