package dsig

import (
	"bytes"
	"cmp"
	"crypto"
	"crypto/dsa" //nolint:staticcheck // old certificates were signed with it
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"time"
)

// Trust checks that a chain leads from the first certificate, through the others, to
// one of the roots or to one of the system's, and that each was valid at a time. It
// reports whether SHA-1 signed a link.
//
// Package x509 refuses links that SHA-1 or DSA signed, which most of that age are.
// So links are followed here, up to a root or to a certificate that x509 accepts.
func Trust(certificates, roots []*x509.Certificate, at time.Time) (usesSHA1 bool, _ error) {
	c := certificates[0]
	if c.KeyUsage != 0 && c.KeyUsage&(x509.KeyUsageDigitalSignature|x509.KeyUsageContentCommitment) == 0 {
		return false, errors.New("the certificate is not for signing")
	}
	opts := x509.VerifyOptions{Intermediates: x509.NewCertPool(), CurrentTime: at, KeyUsages: []x509.ExtKeyUsage{x509.ExtKeyUsageAny}}
	for _, other := range certificates[1:] {
		opts.Intermediates.AddCert(other)
	}
	candidates := slices.Concat(roots, certificates[1:])
	for below := 0; ; below++ {
		if !isValidAt(c, at) {
			return usesSHA1, fmt.Errorf("the certificate of %q was valid from %s to %s, and not on %s",
				NameOf(c), c.NotBefore.Format(time.DateOnly), c.NotAfter.Format(time.DateOnly), at.Format(time.DateOnly))
		}
		if slices.ContainsFunc(roots, c.Equal) {
			return usesSHA1, nil
		}
		issuer := findIssuer(c, candidates, below, at)
		if issuer == nil || len(c.UnhandledCriticalExtensions) > 0 {
			return usesSHA1, trustedBySystem(c, opts)
		}
		usesSHA1 = usesSHA1 || slices.Contains([]x509.SignatureAlgorithm{x509.SHA1WithRSA, x509.DSAWithSHA1, x509.ECDSAWithSHA1}, c.SignatureAlgorithm)
		if hasNameConstraints(issuer) && !allowsNames(issuer, certificates[0], opts) {
			return usesSHA1, fmt.Errorf("%q may not issue certificates for these names", NameOf(issuer))
		}
		c, candidates = issuer, slices.DeleteFunc(candidates, issuer.Equal)
	}
}

func isValidAt(c *x509.Certificate, at time.Time) bool {
	return !at.Before(c.NotBefore) && !at.After(c.NotAfter)
}

// findIssuer prefers one that was valid, as an authority may have renewed its own certificate.
func findIssuer(c *x509.Certificate, candidates []*x509.Certificate, below int, at time.Time) (found *x509.Certificate) {
	for _, issuer := range candidates {
		mayIssue := (issuer.IsCA || issuer.Version < 3 && bytes.Equal(issuer.RawIssuer, issuer.RawSubject)) &&
			(issuer.KeyUsage == 0 || issuer.KeyUsage&x509.KeyUsageCertSign != 0) &&
			(!issuer.BasicConstraintsValid || issuer.MaxPathLen < 0 || below <= issuer.MaxPathLen)
		if mayIssue && !issuer.Equal(c) && bytes.Equal(c.RawIssuer, issuer.RawSubject) && isSignedBy(c, issuer) {
			if found = issuer; isValidAt(issuer, at) {
				break
			}
		}
	}
	return found
}

func isSignedBy(c, issuer *x509.Certificate) bool {
	key, isDSA := issuer.PublicKey.(*dsa.PublicKey)
	if !isDSA {
		return whyUnusable(issuer.PublicKey) == nil && issuer.CheckSignature(c.SignatureAlgorithm, c.RawTBSCertificate, c.Signature) == nil
	}
	var pair struct{ R, S *big.Int }
	hash := map[x509.SignatureAlgorithm]crypto.Hash{x509.DSAWithSHA1: crypto.SHA1, x509.DSAWithSHA256: crypto.SHA256}[c.SignatureAlgorithm]
	_, err := asn1.Unmarshal(c.Signature, &pair)
	return err == nil && hash != 0 && verifiesDSA(key, method{hash: hash}.sum(c.RawTBSCertificate), pair.R, pair.S)
}

func hasNameConstraints(c *x509.Certificate) bool {
	return slices.ContainsFunc(c.Extensions, func(e pkix.Extension) bool { return e.Id.Equal(asn1.ObjectIdentifier{2, 5, 29, 30}) })
}

// allowsNames leaves constraints to package x509.
func allowsNames(issuer, signer *x509.Certificate, opts x509.VerifyOptions) bool {
	opts.Roots = x509.NewCertPool()
	opts.Roots.AddCert(issuer)
	_, err := signer.Verify(opts)
	return err == nil
}

func trustedBySystem(c *x509.Certificate, opts x509.VerifyOptions) error {
	_, err := c.Verify(opts)
	if _, unknown := errors.AsType[x509.UnknownAuthorityError](err); unknown {
		return fmt.Errorf("no trusted root leads to %q", cmp.Or(c.Issuer.CommonName, c.Issuer.String()))
	}
	return err
}

// NameOf returns whom a certificate names.
func NameOf(c *x509.Certificate) string { return cmp.Or(c.Subject.CommonName, c.Subject.String()) }
