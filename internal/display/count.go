package display

import "github.com/dustin/go-humanize"

// Count returns "1 form" or "1,200 forms".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return humanize.Comma(int64(n)) + " " + noun
}
