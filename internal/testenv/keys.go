package testenv

import (
	"os/exec"
	"path/filepath"
	"testing"
)

// A Key is the PEM files of a private key and its certificate.
type Key struct{ Key, Certificate string }

// NewKey has OpenSSL make a key of the kind "rsa", "dsa" or "ec", and a certificate for
// "Sample NAME". more are further arguments of "openssl req", such as the issuer.
func NewKey(tb testing.TB, kind, name string, more ...string) Key {
	tb.Helper()
	dir, openssl := tb.TempDir(), func(args ...string) {
		Run(tb, exec.Command(Program(tb, "openssl"), args...)) //nolint:gosec // a test's own arguments
	}
	k := Key{filepath.Join(dir, "key.pem"), filepath.Join(dir, "cert.pem")}
	switch kind {
	case "dsa":
		parameters := filepath.Join(dir, "parameters")
		openssl("genpkey", "-genparam", "-algorithm", "dsa", "-pkeyopt", "pbits:1024", "-pkeyopt", "qbits:160", "-out", parameters)
		kind += ":" + parameters
	case "ec":
		more = append(more, "-pkeyopt", "ec_paramgen_curve:P-256")
	}
	args := []string{"req", "-x509", "-nodes", "-days", "30", "-newkey", kind, "-subj", "/CN=Sample " + name, "-keyout", k.Key, "-out", k.Certificate}
	openssl(append(args, more...)...)
	return k
}

// Issues returns the arguments of NewKey that make k the issuer.
func (k Key) Issues(more ...string) []string {
	return append(more, "-CA", k.Certificate, "-CAkey", k.Key)
}
