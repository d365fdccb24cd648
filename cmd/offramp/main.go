// Offramp gets data out of InfoPath forms and Office data-connection files.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/offramp/offramp/internal/cli"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first Ctrl-C lets the command clean up. A second one ends it at once.
	context.AfterFunc(ctx, stop)
	os.Exit(cli.Run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
