package form

import (
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf16"
)

// The header of MS-IPFFX 2.1.3.1. Its integers are little-endian, as in the
// specification's example and against its prose.
const (
	attachmentSignature = "\xc7IFA"
	fixedHeaderSize     = 24
	statedHeaderSize    = 20 // leaves out the signature
	attachmentVersion   = 1
	maxNameUnits        = 1 << 15 // Windows' longest path
)

var errShortHeader = damaged("it ends inside its header")

type attachmentHeader struct {
	size     int // the name included
	fileSize int64
	name     string
	faults   []string // departures that do not hinder reading
}

func parseAttachmentHeader(b []byte) (h attachmentHeader, err error) {
	if len(b) < fixedHeaderSize {
		return h, errShortHeader
	}
	if string(b[:4]) != attachmentSignature {
		return h, damaged("its signature is wrong")
	}
	integer := func(at int) uint32 { return binary.LittleEndian.Uint32(b[at:]) }
	nameUnits := integer(20)
	if nameUnits > maxNameUnits {
		return h, damaged("its header claims a name of %d characters", nameUnits)
	}
	h.size, h.fileSize = fixedHeaderSize+2*int(nameUnits), int64(integer(16))
	if len(b) < h.size {
		return h, errShortHeader
	}
	units := make([]uint16, nameUnits)
	for i := range units {
		units[i] = binary.LittleEndian.Uint16(b[fixedHeaderSize+2*i:])
	}
	name := string(utf16.Decode(units))
	h.name = strings.TrimRight(name, "\x00")

	if size, version, reserved := integer(4), integer(8), integer(12); size != statedHeaderSize || version != attachmentVersion || reserved != 0 {
		h.faults = append(h.faults, fmt.Sprintf("has header size %d, version %d and reserved value %d, not 20, 1 and 0", size, version, reserved))
	}
	switch h.name {
	case "":
		h.faults = append(h.faults, "has no name")
	case name:
		h.faults = append(h.faults, "has a name that does not end in a zero")
	}
	return h, nil
}

// EncodeAttachment returns the text of a field that holds a file.
func EncodeAttachment(name string, data []byte) (string, error) {
	units := append(utf16.Encode([]rune(name)), 0)
	switch {
	case IsForbidden(name):
		return "", fmt.Errorf("MS-IPFFX 2.1.3.1 forbids attachments with the extension .%s; put the file in a zip", extension(name))
	case name == "" || len(units) > maxNameUnits || strings.ContainsAny(name, "/\\\x00"):
		return "", fmt.Errorf("%.100q cannot name an attachment", name)
	case int64(len(data)) > math.MaxUint32:
		return "", errors.New("an attachment must be smaller than 4 GiB")
	}
	header := []uint32{statedHeaderSize, attachmentVersion, 0, uint32(len(data)), uint32(len(units))}
	b, _ := binary.Append([]byte(attachmentSignature), binary.LittleEndian, header)
	b, _ = binary.Append(b, binary.LittleEndian, units)
	return base64.StdEncoding.EncodeToString(append(b, data...)), nil
}

var forbiddenExtensions = strings.Fields(`ade adp app asp bas bat cer chm cmd com cpl crt csh exe fxp gadget hlp hta
	inf ins isp its js jse ksh lnk mad maf mag mam maq mar mas mat mau mav maw mda mdb mde mdt mdw mdz msc msi msp mst
	ops pcd pif prf prg ps1 ps1xml ps2 ps2xml psc1 psc2 pst reg scf scr sct shb shs tmp url vb vbe vbs vsmacros vss vst
	vsw ws wsc wsf wsh`)

// IsForbidden reports whether MS-IPFFX 2.1.3.1 forbids the name's extension.
func IsForbidden(name string) bool { return slices.Contains(forbiddenExtensions, extension(name)) }

// extension returns what Windows takes for one, in lower case and without the dot.
func extension(name string) string {
	name = strings.TrimRight(name, ". ")
	dot := strings.LastIndexByte(name, '.')
	if dot < 0 {
		return ""
	}
	return strings.ToLower(name[dot+1:])
}
