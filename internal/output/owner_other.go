//go:build !unix

package output

import "io/fs"

// isOurs relies on Windows giving each user a temporary folder.
func isOurs(fs.FileInfo) bool { return true }
