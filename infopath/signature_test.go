package infopath_test

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/offramp/offramp/infopath"
	"github.com/offramp/offramp/internal/form/formtest"
	"github.com/offramp/offramp/internal/testenv"
	"github.com/offramp/offramp/xsn"
)

var (
	signedAt = time.Date(2008, 2, 10, 9, 41, 29, 0, time.UTC)
	unsigned = formtest.Form("\r\n<my:who>A</my:who><my:approval Id='a'><my:amount>100</my:amount></my:approval><my:file xsi:nil = 'true' /><my:signatures/>")
)

// sampleSigner has a certificate that was valid in 2008.
func sampleSigner() infopath.SignOptions {
	key, _ := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	draft := &x509.Certificate{Subject: pkix.Name{CommonName: "Sample Signer"}, NotBefore: signedAt.AddDate(0, -1, 0), NotAfter: signedAt.AddDate(1, 0, 0)}
	der, _ := x509.CreateCertificate(rand.Reader, draft, draft, key.Public(), key)
	certificate, _ := x509.ParseCertificate(der)
	return infopath.SignOptions{Key: key, Certificates: []*x509.Certificate{certificate}, Evidence: infopath.Evidence{Time: signedAt}}
}

func sign(t *testing.T, form string, change func(*infopath.SignOptions)) string {
	t.Helper()
	opts := sampleSigner()
	change(&opts)
	var signed strings.Builder
	if err := infopath.Sign(&signed, strings.NewReader(form), opts); err != nil {
		t.Fatal(err)
	}
	return signed.String()
}

func whole(*infopath.SignOptions) {}

func verify(t *testing.T, form string, opts infopath.VerifyOptions) (verdicts string, _ []infopath.Signature) {
	t.Helper()
	signatures, err := infopath.Verify(strings.NewReader(form), opts)
	if err != nil {
		t.Fatal(err)
	}
	var list []string
	for i := range signatures {
		list = append(list, string(signatures[i].Integrity))
	}
	return strings.Join(list, " "), signatures
}

func signableTemplate(t *testing.T, mode string) *xsn.Template {
	t.Helper()
	template, err := xsn.ReadFS(fstest.MapFS{
		"manifest.xsf": {Data: []byte(`<xDocumentClass xmlns="http://schemas.microsoft.com/office/infopath/2003/solutionDefinition" xmlns:t="` + formtest.Space + `" solutionVersion="1.0.0.1">
			<documentSchemas><documentSchema rootSchema="yes" location="s.xsd"/></documentSchemas><documentSignatures>
			<signedDataBlock name="Approval" data="/t:claim/t:approval" signatureLocation="/t:claim/t:signatures" mode="` + mode + `"/></documentSignatures></xDocumentClass>`)},
		"s.xsd": {Data: []byte(`<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="` + formtest.Space + `" elementFormDefault="qualified">
			<element name="claim"><complexType><sequence><element name="who"/><element name="approval"/><element name="signatures"/></sequence></complexType></element></schema>`)},
	})
	if err != nil {
		t.Fatal(err)
	}
	return template
}

func TestEvidenceAndTrust(t *testing.T) {
	opts := sampleSigner()
	// The values are those of MS-IPFFX 3.1.2.2.
	opts.Evidence = infopath.Evidence{
		Comment: "Sample <signature> comment", Time: signedAt, OperatingSystem: "5.1", Office: "(N/A)", InfoPath: "(N/A)", ServerVersion: "12",
		Browser: "Microsoft Internet Explorer 7.0", SigningControl: "12", Monitors: 1, ScreenWidth: 1520, ScreenHeight: 1162, ColorDepth: 16,
		Fingerprint: "f8284351dbc9eb1440e9751658a4e2e0", View: "View 1", Screenshot: []byte("\x89PNG\r\n\x1a\n"),
		SignatureImage: []byte("1"), ValidSignedImage: []byte("2"), InvalidSignedImage: []byte("3"),
	}
	signed := sign(t, unsigned, func(o *infopath.SignOptions) { *o = opts })
	if want := `<NrOfMonitors>1</NrOfMonitors><PrimaryMonitor><Width Unit="px">1520</Width><Height Unit="px">1162</Height><ColorDepth Unit="bpp">16</ColorDepth>`; !strings.Contains(signed, want) {
		t.Errorf("the screen is not written as in the specification:\n%s", signed)
	}
	forged := strings.Replace(signed, "<Object>", `<Object><SignatureProperty><Comment>forged</Comment><NonRepudiation/></SignatureProperty></Object><Object>`, 1)
	for _, form := range []string{signed, forged} {
		_, all := verify(t, form, infopath.VerifyOptions{Roots: opts.Certificates})
		s := all[0]
		if s.Integrity != infopath.Valid || s.Trust != infopath.Trusted || s.Signer != "Sample Signer" || !s.EvidenceSigned || !reflect.DeepEqual(s.Evidence, opts.Evidence) {
			t.Errorf("got %+v", s)
		}
		if notes := strings.Join(s.Notes, "; "); !strings.Contains(notes, "expired on 2009-02-10") || !strings.Contains(notes, "revocation") {
			t.Errorf("the notes are %q", notes)
		}
	}
	if _, all := verify(t, signed, infopath.VerifyOptions{}); all[0].Integrity != infopath.Valid || all[0].Trust != infopath.Untrusted {
		t.Errorf("without the root: %+v", all[0])
	}
	if got, _ := verify(t, strings.Replace(signed, "2008-02-10", "2008-02-11", 1), infopath.VerifyOptions{}); got != "invalid" {
		t.Errorf("with another time: %s", got)
	}
}

func TestSeveralSignatures(t *testing.T) {
	block := func(mode string) func(*infopath.SignOptions) {
		return func(o *infopath.SignOptions) {
			o.Template, o.Section, o.Evidence.Comment = signableTemplate(t, mode), "Approval", mode
		}
	}
	form := sign(t, sign(t, sign(t, unsigned, block("cosign")), block("countersign")), whole)
	got, all := verify(t, form, infopath.VerifyOptions{})
	if got != "valid valid valid" || !strings.Contains(form, "<my:signatures><Signature") {
		t.Fatalf("%s:\n%s", got, form)
	}
	if s := all[1]; !slices.Equal(s.Covered, []string{"/my:claim/my:approval/@Id", "/my:claim/my:approval/my:amount"}) ||
		!slices.Equal(s.NotCovered, []string{"/my:claim/my:who", "/my:claim/my:file"}) || !slices.Equal(s.Countersigns, []int{1}) || len(all[0].Countersigns) > 0 {
		t.Errorf("got %+v", s)
	}
	for change, want := range map[[2]string]string{
		{">A<", ">B<"}: "valid valid invalid", {">100<", ">1<"}: "invalid invalid invalid", {">cosign<", ">x<"}: "invalid invalid invalid",
		{">countersign<", ">x<"}: "valid invalid invalid", {"<my:file ", "<my:approval/><my:file "}: "invalid invalid invalid",
	} {
		if got, _ := verify(t, strings.Replace(form, change[0], change[1], 1), infopath.VerifyOptions{}); got != want {
			t.Errorf("%q: got %s, want %s", change, got, want)
		}
	}
	opts := sampleSigner()
	if block("cosign")(&opts); !errors.Is(infopath.Sign(new(bytes.Buffer), strings.NewReader(form), opts), infopath.ErrBreaksSignature) {
		t.Error("a signature went into a part that another has signed")
	}
	if block("single")(&opts); infopath.Sign(new(bytes.Buffer), strings.NewReader(sign(t, unsigned, block("single"))), opts) == nil {
		t.Error("a block for one signature took two")
	}
	if got, _ := verify(t, sign(t, sign(t, unsigned, whole), whole), infopath.VerifyOptions{}); got != "valid valid" {
		t.Errorf("two signatures of the whole form: %s", got)
	}
}

func TestAMovedElementDoesNotVerify(t *testing.T) {
	const space, approval = "http://www.w3.org/2000/09/xmldsig#", `<my:approval Id="a"><my:amount>100</my:amount></my:approval>`
	key, path := testenv.NewKey(t, "rsa", "A"), filepath.Join(t.TempDir(), "form.xml")
	exclusive := ` Algorithm="http://www.w3.org/2001/10/xml-exc-c14n#"/>`
	draft := formtest.Form(approval + `<my:signatures><Signature xmlns="` + space + `"><SignedInfo><CanonicalizationMethod` + exclusive +
		`<SignatureMethod Algorithm="` + space + `rsa-sha1"/><Reference URI="#a"><Transforms><Transform` + exclusive + `</Transforms><DigestMethod Algorithm="` + space +
		`sha1"/><DigestValue/></Reference></SignedInfo><SignatureValue/><KeyInfo><X509Data/></KeyInfo><Object>SPARE</Object></Signature></my:signatures>`)
	if err := os.WriteFile(path, []byte(draft), 0o600); err != nil {
		t.Fatal(err)
	}
	signed := testenv.Run(t, exec.Command(testenv.Program(t, "xmlsec1"), "--sign", "--privkey-pem", key.Key+","+key.Certificate, "--id-attr:Id", "approval", path))
	const forged = `<my:approval><my:amount>999</my:amount></my:approval>`
	for name, c := range map[string]struct{ here, spare, alone, withTemplate string }{
		"in place":       {approval, "", "valid", "valid"},
		"into an object": {forged, approval, "invalid", "invalid"},
		"into a wrapper": {forged + "<my:old>" + approval + "</my:old>", "", "unverifiable", "invalid"},
		"behind a twin":  {forged + approval, "", "unverifiable", "invalid"},
	} {
		form := strings.Replace(strings.Replace(signed, approval, c.here, 1), "SPARE", c.spare, 1)
		alone, _ := verify(t, form, infopath.VerifyOptions{})
		withTemplate, _ := verify(t, form, infopath.VerifyOptions{Templates: []*xsn.Template{signableTemplate(t, "single")}})
		if alone != c.alone || withTemplate != c.withTemplate {
			t.Errorf("%s: %s alone, and %s with the template", name, alone, withTemplate)
		}
	}
}

func TestAttach(t *testing.T) {
	// The encoded file is the example of MS-IPFFX 3.1.3.
	const encoded = "x0lGQRQAAAABAAAAAAAAAAMAAAAKAAAARgBpAGwAZQAxAC4AdAB4AHQAAABhYmM="
	attach := func(form, field, name string) (string, error) {
		var out strings.Builder
		_, err := infopath.Attach(&out, strings.NewReader(form), infopath.AttachOptions{Field: field, Name: name, Data: []byte("abc")})
		return out.String(), err
	}
	utf16 := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder()
	for field, change := range map[string][2]string{
		"my:file": {"<my:file xsi:nil = 'true' />", "<my:file >" + encoded + "</my:file>"}, "//my:amount": {">100<", ">" + encoded + "<"}, "//@Id": {"'a'", "'" + encoded + "'"},
	} {
		want := strings.NewReplacer(change[0], change[1], "<my:claim ", "<?mso-infoPath-file-attachment-present?><my:claim ").Replace(unsigned)
		if got, err := attach(unsigned, field, "File1.txt"); got != want {
			t.Errorf("%s: got %s, %v", field, got, err)
		}
		wide, _ := utf16.String(unsigned)
		want, _ = utf16.String(want)
		if got, err := attach(wide, field, "File1.txt"); got != want {
			t.Errorf("%s in UTF-16: got %q, %v", field, got, err)
		}
	}
	section := sign(t, unsigned, func(o *infopath.SignOptions) { o.Section = "my:approval" })
	for c, want := range map[[3]string]string{
		{unsigned, "my:file", "a.EXE. "}: "forbids", {unsigned, "my:none", "a"}: "selects 0", {unsigned, "my:*", "a"}: "selects 4", {unsigned, "my:approval", "a"}: "is a group",
		{sign(t, unsigned, whole), "my:file", "a"}: "would break", {section, "//my:amount", "a"}: "would break",
	} {
		if got, err := attach(c[0], c[1], c[2]); got != "" || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", c[1:], err, want)
		}
	}
	changed, err := attach(section, "my:file", "a")
	if got, _ := verify(t, changed, infopath.VerifyOptions{}); err != nil || got != "valid" {
		t.Errorf("outside the signed section: %s, %v", got, err)
	}
}
