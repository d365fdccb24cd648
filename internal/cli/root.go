// Package cli is the command line: flags in, calls out, a file for each command.
package cli

import (
	"context"
	"errors"
	"io"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
)

// The exit codes.
const (
	exitOK      = 0
	exitPartial = 1 // the run finished, but some input failed
	exitFailed  = 2 // wrong usage, or nothing could be done
)

func init() { cobra.EnableCommandSorting = false } // the main job comes first

// Run runs the program, and returns its exit code.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	env := newEnv(stdin, stdout, stderr)
	root := newRootCommand(env)
	root.SetArgs(append([]string{}, args...)) // for nil, cobra would read os.Args
	cmd, err := root.ExecuteContextC(ctx)
	env.endProgress()
	switch {
	case err == nil && env.failed:
		return exitPartial
	case err == nil:
		return exitOK
	case ctx.Err() != nil:
		env.fail(errors.New("interrupted"))
	case env.started:
		env.fail(err)
	default:
		env.failUsage(err, cmd.CommandPath())
	}
	return exitFailed
}

// Commands returns the tree of commands, to be described.
func Commands() *cobra.Command { return newRootCommand(newEnv(nil, io.Discard, io.Discard)) }

func newRootCommand(env *env) *cobra.Command {
	root := &cobra.Command{
		Use:   "offramp",
		Short: "Get data out of InfoPath forms, without Windows, Office or SharePoint",
		Long: `Get data out of InfoPath forms, without Windows, Office or SharePoint.

A PATH is a file, a folder or a zip; "-" is standard input. The exit code is 0 if
everything was handled, 1 if some input failed, and 2 if nothing could be done.`,
		Example:       "  offramp export examples/claims -o out",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		// Cobra checks these only later. Any error up to here is one of usage.
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
			env.started = err == nil
			return err
		},
	}
	root.PersistentFlags().BoolVar(&env.showSecrets, "show-secrets", false, "show passwords and tokens, and keep them in files that are written")
	root.SetIn(env.stdin)
	root.SetOut(env.stdout)
	root.SetErr(env.stderr)
	root.SetFlagErrorFunc(suggestFlag)
	root.AddCommand(
		newExportCommand(env),
		newRenderCommand(env),
		newServeCommand(env),
		newVerifyCommand(env),
		newInspectCommand(env),
		newCheckCommand(env),
		newScanCommand(env),
		newConvertCommand(env),
		newQueryCommand(env),
		newSubmitCommand(env),
		newRelinkCommand(env),
		newConnstrCommand(env),
		newFormCommand(env),
		newCredentialCommand(env),
	)
	return root
}

// newGroup returns a command that only has subcommands, and refuses any other word.
func newGroup(name, short string, commands ...*cobra.Command) *cobra.Command {
	group := &cobra.Command{
		Use: name, Short: short, Example: commands[0].Example,
		Args: func(*cobra.Command, []string) error {
			var names []string
			for _, command := range commands {
				names = append(names, command.Name())
			}
			return errors.New("name one of the commands " + strings.Join(names, ", "))
		},
		Run: func(*cobra.Command, []string) {}, // without it, cobra would not check the words
	}
	group.AddCommand(commands...)
	return group
}

// needPaths checks that a command was given something to read.
func needPaths(_ *cobra.Command, args []string) error {
	if len(args) == 0 {
		return errors.New("name at least one file, folder or zip")
	}
	return nil
}

// needArgs checks the number of arguments, and asks for them in words.
func needArgs(count int, what string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) != count {
			return errors.New("name " + what)
		}
		return nil
	}
}

var needOneFile = needArgs(1, `one file, or "-" for standard input`)

// release is set by the linker in a release's build.
var release string

func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
