package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// suggestFlag does for a mistyped flag what cobra does for a mistyped command.
func suggestFlag(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok || unknown.GetSpecifiedShortnames() != "" {
		return err
	}
	// Cobra measures likeness only between commands.
	flags := &cobra.Command{}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		flags.AddCommand(&cobra.Command{Use: flag.Name, Run: func(*cobra.Command, []string) {}})
	})
	for flags.SuggestionsMinimumDistance < 2 {
		flags.SuggestionsMinimumDistance++
		if similar := flags.SuggestionsFor(unknown.GetSpecifiedName()); len(similar) > 0 {
			return fmt.Errorf("%w; did you mean --%s?", err, similar[0])
		}
	}
	return err
}
