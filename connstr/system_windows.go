package connstr

import (
	"strings"

	"golang.org/x/sys/windows/registry"
)

const sourcesKey = `Software\ODBC\ODBC.INI\`

func lookupDSN(name string) ([]Pair, error) {
	for _, root := range []registry.Key{registry.CURRENT_USER, registry.LOCAL_MACHINE} {
		// Office was mostly 32-bit, and its system sources are in that view.
		for _, view := range []uint32{registry.WOW64_64KEY, registry.WOW64_32KEY} {
			pairs := registryValues(root, sourcesKey+name, view)
			if len(pairs) == 0 || name == "" || strings.Contains(name, `\`) {
				continue
			}
			// The source's own Driver is a library's path. The index has its name.
			for _, source := range registryValues(root, sourcesKey+"ODBC Data Sources", view) {
				if strings.EqualFold(source.Key, name) {
					pairs = append(pairs, Pair{Key: "Driver", Value: source.Value})
				}
			}
			return pairs, nil
		}
	}
	return nil, ErrNoDSN
}

func registryValues(root registry.Key, path string, view uint32) (pairs []Pair) {
	key, err := registry.OpenKey(root, path, registry.QUERY_VALUE|view)
	if err != nil {
		return nil
	}
	defer key.Close() //nolint:errcheck // only read from
	names, _ := key.ReadValueNames(0)
	for _, name := range names {
		if value, _, err := key.GetStringValue(name); err == nil {
			pairs = append(pairs, Pair{Key: name, Value: value})
		}
	}
	return pairs
}
