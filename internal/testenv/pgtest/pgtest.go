// Package pgtest starts a real PostgreSQL server for a test.
package pgtest

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/offramp/offramp/internal/testenv"
)

// The one account, which may use the database "postgres".
const (
	User     = "sample"
	Password = "sample-s3cret"
)

// A Server listens on 127.0.0.1.
type Server struct {
	Port, URL string
	psql      string
}

// Start starts a server from Debian's package, which ends with the test.
func Start(tb testing.TB) *Server {
	tb.Helper()
	bins, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if len(bins) == 0 {
		testenv.Missing(tb, "postgresql")
	}
	dir, bin := testenv.OpenDir(tb), filepath.Dir(bins[len(bins)-1])
	command := func(name string, args ...string) *exec.Cmd {
		args = append([]string{filepath.Join(bin, name), "-D", "data"}, args...)
		if os.Geteuid() == 0 { // which PostgreSQL refuses
			args = append([]string{testenv.Program(tb, "setpriv"), "--reuid=nobody", "--regid=nogroup", "--clear-groups"}, args...)
		}
		cmd := exec.Command(args[0], args[1:]...) //nolint:gosec // our own words
		cmd.Dir = dir
		return cmd
	}
	if err := os.WriteFile(filepath.Join(dir, "password"), []byte(Password), 0o644); err != nil {
		tb.Fatal(err)
	}
	testenv.Run(tb, command("initdb", "-U", User, "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8", "--no-locale", "--no-sync"))
	s := &Server{Port: testenv.FreePort(tb), psql: filepath.Join(bin, "psql")}
	s.URL = "postgres://" + User + ":" + Password + "@127.0.0.1:" + s.Port + "/postgres"
	testenv.Serve(tb, s.Port, command("postgres", "-p", s.Port, "-h", "127.0.0.1", "-k", "", "-F"))
	testenv.Await(tb, func() bool { return s.command("SELECT 1").Run() == nil })
	return s
}

func (s *Server) command(sql string) *exec.Cmd {
	cmd := exec.Command(s.psql, "-XAtq", "-P", "null=NULL", "-c", sql, s.URL) //nolint:gosec // our own words
	cmd.Env = append(os.Environ(), "PGTZ=UTC", "PGCLIENTENCODING=UTF8")
	return cmd
}

// Query returns what psql prints for sql.
func (s *Server) Query(tb testing.TB, sql string) string {
	tb.Helper()
	return testenv.Run(tb, s.command(sql))
}
