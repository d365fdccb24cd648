package connstr

import (
	"slices"
	"strings"

	"github.com/offramp/offramp/diag"
)

// IsSQLServer reports whether an ODBC driver's name is one of Microsoft's for SQL Server.
func IsSQLServer(driver string) bool {
	driver = strings.ToLower(driver)
	return strings.Contains(driver, "sql server") || strings.Contains(driver, "sql native client") || strings.Contains(driver, "msodbcsql")
}

// The keys of the specification's appendix, and those that later drivers added.
const (
	sqlServerKeys = "address ansinpw app attachdbfilename autotranslate clientcertificate clientkey database encrypt language " +
		"network querylog_on quotedid regional server statslog_on trusted_connection wsid"
	laterKeys = "applicationintent authentication columnencryption connectretrycount connectretryinterval failover_partner " +
		"hostnameincertificate mars_connection multisubnetfailover servercertificate serverspn trustservercertificate"
	maxValue = 260
)

func (r *Resolution) applySQLServer() {
	known := strings.Fields(sqlServerKeys)
	if !strings.EqualFold(r.Driver, "SQL Server") {
		known = append(known, strings.Fields(laterKeys)...)
	}
	given := r.Settings
	r.Settings = nil
	for _, s := range given {
		if synonym, ok := map[string]string{"addr": "Address", "net": "Network"}[strings.ToLower(s.Key)]; ok {
			s.Key, s.Reason = synonym, s.Reason+", as "+s.Key
		}
		if runes := []rune(s.Value); len(runes) > maxValue {
			s.Value, s.Reason = string(runes[:maxValue]), s.Reason+"; cut to 260 characters"
			r.report(diag.Warning, "connstr.value-length", "Appendix A", "a value is longer than 260 characters, and the driver cuts it")
		}
		switch {
		case !isGeneric(s.Key) && !slices.Contains(known, strings.ToLower(s.Key)):
			r.ignore(s, "SQL Server's driver has no such key")
		case r.find(s.Key) != nil:
			r.ignore(s, "its synonym comes first")
		default:
			r.Settings = append(r.Settings, s)
		}
	}
	r.chooseServer()
	r.chooseLogin()
	encrypt := "No"
	if strings.Contains(r.Driver, "Driver 18") {
		encrypt = "Yes"
	}
	for _, flag := range [][3]string{ // the key, its default, and what means yes
		{"AnsiNPW", "Yes", "yes"}, {"AutoTranslate", "Yes", "yes"}, {"Encrypt", encrypt, "yes true mandatory strict"},
		{"QueryLog_On", "No", "yes 1"}, {"QuotedId", "Yes", "yes"}, {"Regional", "No", "yes"}, {"StatsLog_On", "No", "yes 1"},
	} {
		s := r.orDefault(flag[0], flag[1])
		if flag[0] == "Encrypt" && strings.EqualFold(r.Driver, "SQL Server") {
			flag[2] = "yes"
		}
		if flag[0] != "Encrypt" || !strings.EqualFold(s.Value, "strict") || flag[2] == "yes" {
			s.settle(slices.Contains(strings.Fields(flag[2]), strings.ToLower(s.Value)))
		}
	}
	r.orDefault("Database", "(default)")
	r.orDefault("Language", "(default)")
}

func (r *Resolution) orDefault(key, value string) *Setting {
	if r.find(key) == nil {
		r.Settings = append(r.Settings, Setting{Pair{Key: key, Value: value}, FromDefault, "the driver's default"})
	}
	return r.find(key)
}

func (s *Setting) settle(yes bool) {
	value := "No"
	if yes {
		value = "Yes"
	}
	if !strings.EqualFold(s.Value, value) {
		s.Reason += "; its value counts as " + value
	}
	s.Value = value
}

func (r *Resolution) chooseServer() {
	address, network := strings.ToLower(r.Get("Address")), r.find("Network")
	if network != nil && !strings.EqualFold(network.Value, "DBNETLIB") && (strings.HasPrefix(address, "tcp:") || strings.HasPrefix(address, "np:")) {
		r.report(diag.Error, "connstr.address-prefix", "Appendix A", "Address may start with tcp: or np: only if Network is DBNETLIB")
	}
	switch hasServer := r.find("Server") != nil; {
	case hasServer && address != "" && network != nil:
		r.drop("Server", "with Network given, Address outranks it")
	case hasServer:
		r.drop("Address", "without Network, Server outranks it")
	case r.find("DSN") != nil:
		r.orDefault("Server", r.Get("DSN"))
	default:
		r.report(diag.Error, "connstr.no-server", "Appendix A", "with Driver, the string must also have Server")
	}
}

func (r *Resolution) chooseLogin() {
	uid := r.find("UID")
	anonymous := (uid == nil && r.find("DSN") == nil) || (uid != nil && uid.Value == "")
	trusted := r.orDefault("Trusted_Connection", "No")
	if trusted.settle(!strings.EqualFold(trusted.Value, "No")); anonymous && trusted.Value == "No" {
		trusted.Value, trusted.Reason = "Yes", "there is no UID"
	}
	if trusted.Value == "Yes" {
		r.drop("UID", "Trusted_Connection is Yes")
		r.drop("PWD", "Trusted_Connection is Yes")
	}
}
