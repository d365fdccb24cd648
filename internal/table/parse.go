package table

import (
	"bytes"
	"time"
)

// ParseMoment reads a canonical Date, Time or DateTime. One without a zone is
// given in UTC, and a Time is on 1 January of the year 0.
func ParseMoment(text []byte) (time.Time, error) {
	local, zone := CutZone(text)
	layout := time.DateOnly
	if bytes.ContainsRune(local, 'T') {
		layout = "2006-01-02T15:04:05"
	} else if bytes.ContainsRune(local, ':') {
		layout = time.TimeOnly
	}
	if zone != nil {
		layout += "Z07:00"
	}
	return time.Parse(layout, string(text))
}

// SinceMidnight returns the time of day of t.
func SinceMidnight(t time.Time) time.Duration {
	year, month, day := t.Date()
	return t.Sub(time.Date(year, month, day, 0, 0, 0, 0, t.Location()))
}

// A Capacity is what a format's own types hold without rounding or shifting.
type Capacity struct {
	Precision int  // digits of a decimal, before and after its point; 0 is any
	Fraction  int  // digits of a second
	UTC       bool // a date and time may say that it is in UTC
}

// StoredAs returns the column's type, or Text if the format would change a value.
func (c Column) StoredAs(can Capacity) Type {
	switch s := c.Shape; {
	case c.Type == File:
	case s.Misfits, c.Type == Decimal && can.Precision > 0 && s.Whole+s.Scale > can.Precision:
		return Text
	case c.Type == Date || c.Type == Time || c.Type == DateTime:
		if inUTC := can.UTC && c.Type == DateTime && s.Zones == UTC; s.Scale > can.Fraction || (s.Zones&^NoZone != 0 && !inUTC) {
			return Text
		}
	}
	return c.Type
}
