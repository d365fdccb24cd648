package table

const dateLength = len("2006-01-02")

// isMoment reports whether text is a Date, Time or DateTime, as t says.
func isMoment(t Type, text []byte) bool {
	local, zone := CutZone(text)
	if len(zone) > 1 {
		hours, minutes := pair(zone, 1), pair(zone, 4)
		if minutes > 59 || hours*60+minutes > 14*60 {
			return false
		}
	}
	switch t {
	case Date:
		return len(local) == dateLength && isDate(local)
	case Time:
		return isTime(local)
	}
	return len(local) > dateLength && local[dateLength] == 'T' && isDate(local) && isTime(local[dateLength+1:])
}

// pair reads two digits. Anything else gives a number too large for any field.
func pair(text []byte, i int) int {
	tens, ones := text[i]-'0', text[i+1]-'0'
	if tens > 9 || ones > 9 {
		return 10000
	}
	return int(tens)*10 + int(ones)
}

var monthDays = [...]int{0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}

func isDate(text []byte) bool {
	year, month, day := pair(text, 0)*100+pair(text, 2), pair(text, 5), pair(text, 8)
	if text[4] != '-' || text[7] != '-' || year < 1 || year > 9999 || month > 12 || day < 1 || day > monthDays[month] {
		return false
	}
	return month != 2 || day < 29 || year%4 == 0 && (year%100 != 0 || year%400 == 0)
}

// isTime refuses 24:00:00, which typed stores would shift to another day.
func isTime(text []byte) bool {
	if len(text) < 8 || text[2] != ':' || text[5] != ':' || pair(text, 0) > 23 || pair(text, 3) > 59 || pair(text, 6) > 59 {
		return false
	}
	return len(text) == 8 || len(text) > 9 && text[8] == '.' && skipDigits(text, 9) == len(text)
}
