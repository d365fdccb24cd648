package connstr

import (
	"errors"
	"io"
	"strings"
)

// ErrNoDSN is returned for a data source name that is not defined.
var ErrNoDSN = errors.New("no such data source is defined")

// ReadDataSource returns the settings of one data source in an odbc.ini file.
func ReadDataSource(ini io.Reader, name string) ([]Pair, error) {
	lines, _, err := readLines(ini)
	var s String
	for _, l := range lines {
		if err == nil && strings.EqualFold(l.section, name) {
			err = s.setting(l)
		}
	}
	if err == nil && len(s.Pairs) == 0 {
		err = ErrNoDSN
	}
	return s.Pairs, err
}

// LookupDSN returns the settings of one of this machine's data sources: the user's,
// or else the system's. They are in the registry on Windows, and elsewhere in
// $ODBCINI, ~/.odbc.ini and odbc.ini in $ODBCSYSINI or /etc.
func LookupDSN(name string) ([]Pair, error) { return lookupDSN(name) }
