package connstr_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/offramp/offramp/connstr"
	"github.com/offramp/offramp/internal/testenv"
)

func parse(t *testing.T, text string) *connstr.String {
	t.Helper()
	s, err := connstr.Parse(text, "")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestSharedCases(t *testing.T) {
	data, err := os.ReadFile(testenv.Corpus(t, "..", "cases", "connection-strings.jsonl"))
	if err != nil {
		t.Fatal(err)
	}
	for line := range bytes.Lines(data) {
		var c struct {
			Dialect connstr.Dialect
			Input   string
			Want    map[string]string `json:"effective_includes"`
			Error   bool
		}
		if err := json.Unmarshal(line, &c); err != nil {
			t.Fatal(err)
		}
		s, err := connstr.Parse(c.Input, c.Dialect)
		if (err != nil) != c.Error || connstr.Detect(c.Input) != c.Dialect {
			t.Fatalf("%s: %v, detected as %s", c.Input, err, connstr.Detect(c.Input))
		}
		for key, want := range c.Want {
			if got, ok := s.Effective()[key]; !ok || got != want {
				t.Errorf("%s: %s = %q, want %q", c.Input, key, got, want)
			}
		}
	}
}

func TestSyntaxErrorsGiveAPositionAndNoValue(t *testing.T) {
	for text, position := range map[string]int{"é=1;PWD={s3cret": 9, "PWD={s3}cret": 9, "PWD=s3;cret": 8, "Provider=P;Password='s3cret": 21, "=s3cret": 1} {
		_, err := connstr.Parse(text, "")
		if at, ok := errors.AsType[*connstr.SyntaxError](err); !ok || at.Position != position || strings.Contains(err.Error(), "cret") {
			t.Errorf("%s: %v, want position %d", text, err, position)
		}
	}
}

// The first ten are the examples of MS-ODBCSTR 3. "-" marks a key that the driver does not get.
func TestResolve(t *testing.T) {
	const sqlServer = "Driver=SQL Server;Server=S;"
	sources := connstr.Sources{
		FileDSN: func(string) (*connstr.String, error) {
			return connstr.ReadDSN(strings.NewReader("[ODBC]\nDRIVER = SQL Server\nSERVER=file\nUID=file\nDATABASE=file"))
		},
		DSN: func(name string) ([]connstr.Pair, error) {
			return connstr.ReadDataSource(strings.NewReader("[other]\nServer=no\n[TESTDSN]\nDriver=SQL Server\nDatabase=dsn"), name)
		},
	}
	for text, want := range map[string]string{
		sqlServer + "Database=D; Trusted_Connection=Yes;":                      "Server=S|Database=D|Trusted_Connection=Yes|Encrypt=No|QuotedId=Yes",
		sqlServer + " UID=U;PWD=P;":                                            "UID=U|PWD=P|Trusted_Connection=No|Database=(default)",
		`Driver=SQL Server;Server=S\I;`:                                        `Server=S\I|Trusted_Connection=Yes`,
		sqlServer + "Network =DBMSSOCN;":                                       "Network=-|!connstr.key-blank",
		"DSN=testDSN; UID=sa; PWD={abc;}}def}":                                 "PWD=abc;}def|Server=testDSN|Database=dsn",
		"DSN=testDSN; UID={ sa }; PWD=myPwd":                                   "UID= sa ",
		"UID=sa; PWD={myPwd}; DATABASE=T; DSN={testDSN}; ":                     "PWD=myPwd|Database=T",
		`FileDSN=C:\dsn\file.dsn; DSN=testDSN; UID=sa; PWD=x; `:                "Server=file|UID=sa|DSN=-",
		"UID=sa2; PWD=myPwd; DSN=testDSN; UID=sa;":                             "UID=sa",
		"Trusted_Connection=Yes; " + sqlServer + "UID=u;Trusted_Connection=No": "Trusted_Connection=Yes|UID=-",

		"FileDSN=f;Driver=Other;Server=mine":                                       "Driver=Other|Server=mine|Database=-",
		"FileDSN=f;Driver=sql server;Database=mine":                                "Server=file|Database=mine",
		"Driver=Other;DSN=testDSN;FileDSN=f":                                       "Driver=Other|Database=-",
		"DSN=gone;" + sqlServer:                                                    "DSN=-|Server=S",
		sqlServer + "Addr=A;Net=DBNETLIB;Colour=red;Encrypt=maybe":                 "Address=A|Server=-|Colour=-|Encrypt=No",
		sqlServer + "Address=A;APP=" + strings.Repeat("x", 300):                    "Address=-|APP=" + strings.Repeat("x", 260) + "|!connstr.value-length",
		sqlServer + "Address=tcp:A;Network=DBMSSOCN":                               "!connstr.address-prefix",
		"Driver=SQL Server":                                                        "!connstr.no-server",
		"Server=S":                                                                 "!connstr.no-driver",
		"DSN=" + strings.Repeat("x", 33):                                           "!connstr.dsn-length",
		`Provider=MSDASQL.1;User ID=u;Extended Properties="DSN=testDSN;UID=inner"`: "UID=u|Database=dsn",
	} {
		r, err := connstr.Resolve(parse(t, text), sources)
		if err != nil {
			t.Fatal(err)
		}
		for expectation := range strings.SplitSeq(want, "|") {
			key, value, _ := strings.Cut(expectation, "=")
			if rule, ok := strings.CutPrefix(key, "!"); ok && !strings.Contains(fmt.Sprintf("%#v", r.Findings), rule) {
				t.Errorf("%s: findings = %v, want %s", text, r.Findings, rule)
			} else if !ok && r.Get(key) != strings.TrimPrefix(value, "-") {
				t.Errorf("%s: %s = %q, want %q", text, key, r.Get(key), value)
			}
		}
	}
}

func TestSecretsAreMasked(t *testing.T) {
	for _, text := range []string{
		"DSN=a;PWD=s3cret", "DSN=a;pwd =s3cret", "DSN=a;PWD=x;s3cret;Server=b", "DSN=a;PWD s3cret;Server=b", "DSN=a;UID=scott/s3cret",
		"Driver=a;DBQ=scott/s3cret@db", "Driver=a;ClientKey=file:k.pem,password:s3cret", "Provider=P;Jet OLEDB:Database Password=s3cret",
		`Provider=MSDASQL;Extended Properties="DSN=a;PWD={;s3cret}"`, `Provider=MSDASQL;Extended Properties="PWD={s3cret"`,
		"Provider=P;Data Source=https://u:s3cret@example.com/", "Provider=P;Data Source=https://example.com/?a=1&api_key=s3cret",
	} {
		s := parse(t, text)
		if got := fmt.Sprint(s.Masked(), s.WithoutSecrets(), s.Secrets()); strings.Contains(got, "s3cret") || s.Secrets() == nil {
			t.Errorf("%s: %s", text, got)
		}
	}
	if s := parse(t, `Provider=P;Integrated Security=ClaimsToken;Password="";Extended Properties="Excel 8.0;HDR=YES"`); s.Secrets() != nil {
		t.Errorf("needlessly masked: %v", s.Secrets())
	}
}

func samePairs(a, b []connstr.Pair) bool {
	return slices.EqualFunc(a, b, func(x, y connstr.Pair) bool { return x.Key == y.Key && x.Value == y.Value })
}

func TestParseUndoesBuild(t *testing.T) {
	rng, parts := rand.New(rand.NewPCG(1, 2)), []string{"a", "B", "é", " ", "\t", "\n", ";", "=", "{", "}", "'", `"`, "\x00", "ODBC;"}
	text := func() (s string) {
		for range rng.IntN(5) {
			s += parts[rng.IntN(len(parts))]
		}
		return s
	}
	built := 0
	for i := range 40_000 {
		dialect := []connstr.Dialect{connstr.ODBC, connstr.OLEDB}[i%2]
		pairs := []connstr.Pair{{Key: text(), Value: text()}, {Key: "k", Value: text()}}
		text, err := connstr.Build(dialect, pairs)
		if err != nil {
			if pairs[0].Key == "a" && !strings.Contains(pairs[0].Value+pairs[1].Value, "\x00") {
				t.Fatalf("%+v was refused: %v", pairs, err)
			}
			continue
		}
		built++
		if s, err := connstr.Parse(text, dialect); err != nil || !samePairs(s.Pairs, pairs) {
			t.Fatalf("%s %+v became %q, and then %+v, %v", dialect, pairs, text, s, err)
		}
	}
	if built < 10_000 {
		t.Errorf("only %d strings were built", built)
	}
}

func FuzzParse(f *testing.F) {
	f.Add("DSN=a;PWD={a;}}b}", true)
	f.Add(`Provider=P;a==b='c''d';Extended Properties="PWD=x"`, false)
	f.Fuzz(func(t *testing.T, text string, odbc bool) {
		_, _ = connstr.ReadDSN(strings.NewReader(text))
		s, err := connstr.Parse(text, map[bool]connstr.Dialect{true: connstr.ODBC, false: connstr.OLEDB}[odbc])
		if err != nil {
			return
		}
		if r, err := connstr.Resolve(s, connstr.Sources{}); err == nil {
			r.Masked()
		}
		if built, err := connstr.Build(s.Dialect, s.Pairs); err == nil {
			if again, err := connstr.Parse(built, s.Dialect); err != nil || !samePairs(again.Pairs, s.Pairs) {
				t.Errorf("%q became %q", text, built)
			}
		}
	})
}

func Example() {
	s, err := connstr.Parse("Driver={SQL Server};Server=db1;UID=app;PWD={a;b}", connstr.ODBC)
	if err != nil {
		log.Fatal(err)
	}
	safe, err := connstr.Build(s.Dialect, s.Masked().Pairs)
	fmt.Println(s.Get("server"), safe, err)
	// Output: db1 Driver=SQL Server;Server=db1;UID=app;PWD=******** <nil>
}
