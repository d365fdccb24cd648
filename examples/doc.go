// Package examples holds sample data: in claims, a library of invented expense
// claims, and in src, the files of its two templates.
package examples

//go:generate go test -run TestTemplatesArePacked -update
