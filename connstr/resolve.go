package connstr

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/offramp/offramp/diag"
)

// An Origin is where a setting came from.
type Origin string

// The origins.
const (
	FromString  Origin = "string"
	FromFileDSN Origin = "File DSN"
	FromDSN     Origin = "DSN"
	FromDefault Origin = "default"
)

// A Setting is a pair, and why it won or lost.
type Setting struct {
	Pair
	Origin Origin `json:"origin"`
	Reason string `json:"reason"`
}

// A Resolution is what a driver or a provider receives.
type Resolution struct {
	Dialect  Dialect   `json:"dialect"`
	Driver   string    `json:"driver"` // or provider; empty if its DSN is not defined here
	Settings []Setting `json:"settings"`
	Ignored  []Setting `json:"ignored"`
	// Findings has an error for each rule by which the driver would refuse the string.
	Findings []diag.Finding `json:"-"`
}

// Sources find what a string refers to. Where one is nil, nothing is found.
type Sources struct {
	FileDSN func(path string) (*String, error)
	DSN     func(name string) ([]Pair, error) // such as LookupDSN
}

// Resolve applies MS-ODBCSTR 2.2 and 2.3, and for SQL Server its appendix. An OLE DB
// string with no provider, or with MSDASQL, resolves to the ODBC string inside it.
// An error means that a source could not be read.
func Resolve(s *String, sources Sources) (*Resolution, error) {
	if inner, err := s.AsODBC(); err != nil {
		return nil, err
	} else if inner != nil {
		s = inner
	}
	r := &Resolution{Dialect: s.Dialect, Settings: []Setting{}, Ignored: []Setting{}, Findings: slices.Clone(s.Findings)}
	r.merge(s, FromString)
	if s.Dialect == OLEDB {
		r.Driver = r.Get("Provider")
		return r, nil
	}
	if utf8.RuneCountInString(r.Get("DSN")) > 32 {
		r.report(diag.Error, "connstr.dsn-length", "2.2", "the DSN is longer than 32 characters")
	}
	if err := r.chooseDriver(sources); err != nil {
		return nil, err
	}
	if r.Driver = r.Get("Driver"); IsSQLServer(r.Driver) {
		r.applySQLServer()
	}
	return r, nil
}

// AsODBC returns the ODBC string that s is or carries, and nil for one of another provider.
func (s *String) AsODBC() (*String, error) {
	if s.Dialect == ODBC {
		return s, nil
	}
	if provider := s.Get("Provider"); provider != "" && !strings.HasPrefix(strings.ToUpper(provider), "MSDASQL") {
		return nil, nil
	}
	inner, err := Parse(s.Get("Extended Properties"), ODBC)
	if err != nil {
		return nil, fmt.Errorf("in Extended Properties, %w", err)
	}
	inner.Findings = slices.Concat(s.Findings, inner.Findings)
	renamed := map[string]string{"data source": "DSN", "user id": "UID", "password": "PWD", "initial catalog": "Database"}
	for _, pair := range s.Pairs {
		key := strings.ToLower(pair.Key)
		if pair.Key = cmp.Or(renamed[key], pair.Key); key == "driver" {
			pair.Value = strings.TrimSuffix(strings.TrimPrefix(pair.Value, "{"), "}")
		}
		if key != "provider" && key != "extended properties" && key != "persist security info" && (pair.Value != "" || renamed[key] == "") {
			inner.Pairs = append(inner.Pairs, pair)
		}
	}
	return inner, nil
}

func (r *Resolution) find(key string) *Setting {
	if i := slices.IndexFunc(r.Settings, func(s Setting) bool { return strings.EqualFold(s.Key, key) }); i >= 0 {
		return &r.Settings[i]
	}
	return nil
}

// Get returns the value of a setting, or "".
func (r *Resolution) Get(key string) string {
	if s := r.find(key); s != nil {
		return s.Value
	}
	return ""
}

func (r *Resolution) ignore(s Setting, reason string) {
	s.Reason = reason
	r.Ignored = append(r.Ignored, s)
}

func (r *Resolution) drop(key, reason string) {
	if s := r.find(key); s != nil {
		r.ignore(*s, reason)
		r.Settings = slices.DeleteFunc(r.Settings, func(s Setting) bool { return strings.EqualFold(s.Key, key) })
	}
}

func (r *Resolution) report(severity diag.Severity, rule, section, message string) {
	r.Findings = append(r.Findings, diag.Finding{Severity: severity, Rule: rule, Section: "MS-ODBCSTR " + section, Message: message})
}

// merge adds pairs below those that are there.
func (r *Resolution) merge(s *String, origin Origin) {
	for _, pair := range s.Pairs {
		next := Setting{pair, origin, "given in the " + string(origin)}
		switch earlier := r.find(pair.Key); {
		case earlier == nil:
			r.Settings = append(r.Settings, next)
		case earlier.Origin != origin:
			r.ignore(next, "the "+string(earlier.Origin)+" outranks the "+string(origin))
		case s.lastWins(pair.Key):
			r.ignore(*earlier, "a later value wins")
			*earlier, earlier.Reason = next, "the last of its values"
		default:
			r.ignore(next, "an earlier value wins")
			earlier.Reason = "the first of its values, as it is a driver's own key"
		}
	}
}

func isChooser(s Setting) bool {
	return slices.Contains([]string{"driver", "dsn", "filedsn"}, strings.ToLower(s.Key))
}

// chooseDriver follows the first of Driver, DSN and FileDSN (2.3.1).
func (r *Resolution) chooseDriver(sources Sources) error {
	i := slices.IndexFunc(r.Settings, isChooser)
	if i < 0 {
		r.report(diag.Error, "connstr.no-driver", "2.3.1", "the string has none of Driver, DSN and FileDSN")
		return nil
	}
	switch first := r.Settings[i]; strings.ToLower(first.Key) {
	case "filedsn":
		r.drop("DSN", "FileDSN comes first")
		return r.followFile(first.Value, sources)
	case "dsn":
		return r.followDSN(first.Value, sources)
	}
	r.drop("DSN", "Driver comes first")
	r.drop("FileDSN", "Driver comes first")
	return nil
}

func (r *Resolution) followFile(path string, sources Sources) error {
	if sources.FileDSN == nil {
		return nil
	}
	file, err := sources.FileDSN(path)
	if err != nil {
		return fmt.Errorf("FileDSN: %w", err)
	}
	if driver := r.find("Driver"); driver != nil && !strings.EqualFold(driver.Value, file.Get("Driver")) {
		r.drop("FileDSN", "the file names another driver than the string, so all of it is ignored")
		return nil
	}
	if r.merge(file, FromFileDSN); r.find("Driver") == nil && r.find("DSN") != nil {
		return r.followDSN(r.Get("DSN"), Sources{DSN: sources.DSN})
	}
	return nil
}

func (r *Resolution) followDSN(name string, sources Sources) error {
	if sources.DSN == nil {
		return nil
	}
	pairs, err := sources.DSN(name)
	switch {
	case errors.Is(err, ErrNoDSN) && (r.find("Driver") != nil || (r.find("FileDSN") != nil && sources.FileDSN != nil)):
		r.drop("DSN", "it is not defined on this machine")
		return r.chooseDriver(sources)
	case errors.Is(err, ErrNoDSN):
		r.report(diag.Warning, "connstr.no-dsn", "2.3.1", "the DSN is not defined on this machine, so its driver is unknown")
		return nil
	case err != nil:
		return err
	}
	r.drop("Driver", "DSN comes first")
	r.drop("FileDSN", "DSN comes first")
	r.merge(&String{Dialect: ODBC, Pairs: pairs}, FromDSN)
	return nil
}

// Masked returns a copy in which each password and token is a row of stars.
func (r *Resolution) Masked() *Resolution {
	masked := *r
	masked.Settings, masked.Ignored = slices.Clone(r.Settings), slices.Clone(r.Ignored)
	for _, list := range [][]Setting{masked.Settings, masked.Ignored} {
		for i := range list {
			// Here the pair before is not known, so it counts as a password.
			list[i].Pair = (&String{Pairs: []Pair{{Key: "pwd", Value: "x"}, list[i].Pair}}).Masked().Pairs[1]
		}
	}
	return &masked
}
