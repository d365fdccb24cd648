// Package udcx reads, checks and writes the universal data connection files of
// InfoPath, as MS-UDCX specifies them. It runs no connection.
package udcx

import (
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/offramp/offramp/diag"
	"github.com/offramp/offramp/internal/xml/tree"
)

const (
	namespace     = "http://schemas.microsoft.com/office/infopath/2006/udc"
	instruction   = "MicrosoftWindowsSharePointServices"
	contentTypeID = "0x010100B4CBD48E029A4AD8B62CB0E41868F2B0"
)

// A Type is a kind of connection (MS-UDCX 2.3.4).
type Type string

// The types.
const (
	SharePointList    Type = "SharePointList"
	SharePointLibrary Type = "SharePointLibrary"
	Database          Type = "Database"
	XMLQuery          Type = "XmlQuery"
	WebService        Type = "WebService"
	XMLSubmit         Type = "XmlSubmit"
	Rest              Type = "Rest"
)

// A File is one data connection. Only the fields of its Type mean anything; real
// files fill others with placeholders.
type File struct {
	Name        string `json:"name"`
	Description string `json:"description"`
	Type        Type   `json:"type"`
	// The versions of the Type element and its SubType are reserved, and only kept.
	TypeVersion    Version `json:"type_version"`
	SubType        string  `json:"subtype"`
	SubTypeVersion Version `json:"subtype_version"`

	Purpose       string        `json:"purpose"`         // ReadOnly, WriteOnly or ReadWrite; it proves nothing
	AltDataSource string        `json:"alt_data_source"` // another file, to be used in place of this one
	WSDLURL       string        `json:"wsdl_url"`
	Select        SelectCommand `json:"select"`
	Update        UpdateCommand `json:"update"`
	SSO           *SSO          `json:"sso"`
	Explicit      *Explicit     `json:"explicit"`

	// Findings says what was tolerated in the XML.
	Findings []diag.Finding `json:"-"`
}

// A Version is a MajorVersion and a MinorVersion.
type Version struct {
	Major string `json:"major"`
	Minor string `json:"minor"`
}

// A Service is the SOAP part of a command.
type Service struct {
	ServiceURL           string `json:"service_url"`
	UseFormsServiceProxy bool   `json:"use_forms_service_proxy"`
	SOAPAction           string `json:"soap_action"`
	OperationName        string `json:"operation_name"`
}

// A SelectCommand says how to query (2.3.7).
type SelectCommand struct {
	Type             string `json:"type"` // reserved
	ListID           string `json:"list_id"`
	WebURL           string `json:"web_url"`
	ConnectionString string `json:"connection_string"`
	Query            string `json:"query"` // SQL, or a URL
	Service
}

// An UpdateCommand says how to submit (2.3.12).
type UpdateCommand struct {
	Submit         string `json:"submit"`
	FileName       string `json:"file_name"`
	FolderName     string `json:"folder_name"`
	AllowOverwrite bool   `json:"allow_overwrite"`
	Service
}

// SSO names credentials that are stored elsewhere (2.3.23).
type SSO struct {
	AppID          string `json:"app_id"`
	CredentialType string `json:"credential_type"`
}

// Explicit is credentials that the file itself holds (2.3.20).
type Explicit struct {
	CredentialType string `json:"credential_type"`
	UserID         string `json:"user_id"`
	Password       string `json:"password"`
}

func parse(r io.Reader) (*tree.Node, []diag.Finding, error) {
	doc, findings, err := tree.Parse(r)
	if err == nil && doc.Root().Local != "DataSource" {
		err = errors.New("not a data connection file: its root is not DataSource")
	}
	return doc, findings, err
}

// Read reads a file, whatever rules it breaks. See [Check].
func Read(r io.Reader) (*File, error) {
	doc, findings, err := parse(r)
	if err != nil {
		return nil, err
	}
	f := fromTree(doc.Root())
	f.Findings = findings
	return f, nil
}

func text(n *tree.Node, path ...string) string { return strings.TrimSpace(n.Find(path...).Text()) }

func isTrue(value string) bool { return value == "true" || value == "1" }

func version(n *tree.Node) Version { return Version{n.Attr("MajorVersion"), n.Attr("MinorVersion")} }

func service(n *tree.Node) Service {
	return Service{text(n, "ServiceUrl"), isTrue(n.Find("ServiceUrl").Attr("UseFormsServiceProxy")), text(n, "SoapAction"), text(n, "OperationName")}
}

func fromTree(root *tree.Node) *File {
	typ, info := root.Find("Type"), root.Find("ConnectionInfo")
	query, update := info.Find("SelectCommand"), info.Find("UpdateCommand")
	f := &File{
		Name: text(root, "Name"), Description: text(root, "Description"),
		Type: Type(typ.Attr("Type")), TypeVersion: version(typ),
		SubType: typ.Find("SubType").Attr("Type"), SubTypeVersion: version(typ.Find("SubType")),
		Purpose: info.Attr("Purpose"), AltDataSource: info.Attr("AltDataSource"), WSDLURL: text(info, "WsdlUrl"),
		Select: SelectCommand{query.Attr("Type"), text(query, "ListId"), text(query, "WebUrl"), text(query, "ConnectionString"), text(query, "Query"), service(query)},
		Update: UpdateCommand{
			text(update, "Submit"), text(update, "FileName"), text(update, "FolderName"),
			isTrue(update.Find("FolderName").Attr("AllowOverwrite")), service(update),
		},
	}
	if f.Select.WebURL == "" { // where section 2.4.1 puts it
		f.Select.WebURL = text(update, "WebUrl")
	}
	if n := info.Find("Authentication", "SSO"); n != nil {
		f.SSO = &SSO{n.Attr("AppId"), n.Attr("CredentialType")}
	}
	if n := info.Find("Authentication", "UseExplicit"); n != nil {
		f.Explicit = &Explicit{n.Attr("CredentialType"), text(n, "UserId"), n.Find("Password").Text()}
	}
	return f
}

// Write writes the file as InfoPath lays one out.
func Write(w io.Writer, f *File) error {
	x := &tree.Writer{Prefix: "udc:", Indent: "\t"}
	x.Raw(`<?xml version="1.0" encoding="UTF-8"?>` + "\r\n<?" + instruction + ` ContentTypeID="` + contentTypeID + `"?>` + "\r\n")
	x.Open("DataSource", "MajorVersion", "2", "MinorVersion", "0", "xmlns:udc", namespace)
	x.Leaf("Name", f.Name)
	x.Leaf("Description", f.Description)
	x.Open("Type", append(set("MajorVersion", f.TypeVersion.Major, "MinorVersion", f.TypeVersion.Minor), "Type", string(f.Type))...)
	x.Leaf("SubType", "", set("MajorVersion", f.SubTypeVersion.Major, "MinorVersion", f.SubTypeVersion.Minor, "Type", f.SubType)...)
	x.Close()
	x.Open("ConnectionInfo", "Purpose", f.Purpose, "AltDataSource", f.AltDataSource)
	x.Leaf("WsdlUrl", f.WSDLURL)
	x.Open("SelectCommand", set("Type", f.Select.Type)...)
	x.Leaf("ListId", f.Select.ListID)
	x.Leaf("WebUrl", f.Select.WebURL)
	x.Leaf("ConnectionString", f.Select.ConnectionString)
	f.Select.write(x)
	x.Leaf("Query", f.Select.Query)
	x.Close()
	x.Open("UpdateCommand")
	f.Update.write(x)
	x.Leaf("Submit", f.Update.Submit)
	x.Leaf("FileName", f.Update.FileName)
	x.Leaf("FolderName", f.Update.FolderName, "AllowOverwrite", strconv.FormatBool(f.Update.AllowOverwrite))
	x.Close()
	f.writeAuthentication(x)
	x.Close()
	x.Close()
	_, err := w.Write(x.Bytes())
	return err
}

// set keeps the attributes that have a value.
func set(attrs ...string) (kept []string) {
	for pair := range slices.Chunk(attrs, 2) {
		if !slices.Contains(pair, "") {
			kept = append(kept, pair...)
		}
	}
	return kept
}

func (s *Service) write(x *tree.Writer) {
	x.Leaf("ServiceUrl", s.ServiceURL, "UseFormsServiceProxy", strconv.FormatBool(s.UseFormsServiceProxy))
	x.Leaf("SoapAction", s.SOAPAction)
	x.Optional("OperationName", s.OperationName)
}

func (f *File) writeAuthentication(x *tree.Writer) {
	if f.SSO == nil && f.Explicit == nil {
		return
	}
	x.Open("Authentication")
	if f.SSO != nil {
		x.Leaf("SSO", "", "AppId", f.SSO.AppID, "CredentialType", f.SSO.CredentialType)
	}
	if f.Explicit != nil {
		x.Open("UseExplicit", "CredentialType", f.Explicit.CredentialType)
		x.Optional("UserId", f.Explicit.UserID)
		x.Optional("Password", f.Explicit.Password)
		x.Close()
	}
	x.Close()
}
