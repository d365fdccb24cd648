package connstr

import (
	"fmt"
	"strings"
)

// Build writes pairs so that Parse gives them back. It quotes only where it must,
// since some drivers refuse needless braces, and refuses what the grammar cannot hold.
func Build(dialect Dialect, pairs []Pair) (string, error) {
	parts := make([]string, len(pairs))
	for i, pair := range pairs {
		if why := unwritable(dialect, pair, i == 0); why != "" {
			return "", fmt.Errorf("pair %d cannot be written: %s", i+1, why)
		}
		if dialect == OLEDB {
			parts[i] = strings.ReplaceAll(pair.Key, "=", "==") + "=" + quote(pair.Value)
		} else {
			parts[i] = pair.Key + "=" + brace(pair.Value)
		}
	}
	return strings.Join(parts, ";"), nil
}

func unwritable(dialect Dialect, pair Pair, first bool) string {
	switch prefix, _ := cutPrefix(pair.Key); {
	case pair.Key == "" || pair.Key[0] == ' ' || pair.Key[0] == ';' || (first && prefix != ""):
		return "its key is empty, or starts as no key can"
	case strings.ContainsRune(pair.Key+pair.Value, 0):
		return "it holds a zero byte"
	case dialect == OLEDB && strings.Trim(pair.Key, oledbBlanks) != pair.Key:
		return "its key starts or ends with a blank"
	case dialect != OLEDB && strings.Contains(pair.Key, "="):
		return `its key holds "="`
	}
	return ""
}

func brace(value string) string {
	if strings.Contains(value, ";") || strings.HasPrefix(value, "{") || strings.Trim(value, " ") != value {
		return "{" + strings.ReplaceAll(value, "}", "}}") + "}"
	}
	return value
}

func quote(value string) string {
	if strings.Contains(value, ";") || strings.IndexAny(value, `"'=`) == 0 || strings.Trim(value, oledbBlanks) != value {
		return `"` + strings.ReplaceAll(value, `"`, `""`) + `"`
	}
	return value
}
