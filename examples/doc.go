// Package examples holds invented sample data: in claims, a library of expense claims;
// in src, the files of its two templates; and a rowset and some connection files.
package examples

//go:generate go test -run TestTemplatesArePacked -update
