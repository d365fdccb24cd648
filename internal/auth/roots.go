package auth

import (
	"crypto/x509"
	"fmt"
	"os"
)

// Roots returns the system's root certificates and those in the files, which are
// PEM or DER. Without files it returns nil, which stands for the system's.
func Roots(files []string) (*x509.CertPool, error) {
	if len(files) == 0 {
		return nil, nil
	}
	pool, err := x509.SystemCertPool()
	if err != nil {
		pool = x509.NewCertPool()
	}
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			return nil, err
		}
		if certificate, err := x509.ParseCertificate(data); err == nil {
			pool.AddCert(certificate)
		} else if !pool.AppendCertsFromPEM(data) {
			return nil, fmt.Errorf("--ca %s holds no certificate", file)
		}
	}
	return pool, nil
}
