package cli

import (
	"errors"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/offramp/offramp/internal/convert"
)

func newConvertCommand(env *env) *cobra.Command {
	var opts convert.Options
	cmd := &cobra.Command{
		Use:   "convert IN [-o OUT]",
		Short: "Turn an ADO rowset into a table, or a table into a rowset",
		Long: `Turn an ADO or SharePoint rowset into a table, or CSV, JSON Lines, a workbook or a
SQLite table into a rowset. The content of IN decides what it is, and the
extension of OUT what it becomes. Without -o, the result goes to standard output.`,
		Example: `  offramp convert orders.xml -o orders.xlsx
  offramp convert orders.xml --changes --format jsonl
  offramp convert prices.csv -o prices.xml`,
		Args: needOneFile,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if opts.Input, err = convert.OpenInput(args[0], env.stdin); err != nil {
				return err
			}
			defer opts.Input.Close()
			findings, err := convert.Run(cmd.Context(), opts)
			for _, finding := range findings {
				env.report(finding)
			}
			return err
		},
	}
	addDestinationFlags(cmd, env, &opts.Output)
	flags := cmd.Flags()
	flags.BoolVar(&opts.Changes, "changes", false, "give every row of a rowset, with its state and its original values")
	flags.BoolVar(&opts.AsStored, "as-stored", false, "keep SharePoint's names and values as they are stored")
	flags.BoolVar(&opts.Salvage, "salvage", false, "convert the whole rows of a damaged rowset; the exit code is still 1")
	flags.StringVar(&opts.Encoding, "encoding", "", "read CSV in this code page `NAME`, such as windows-1250, unless it is Unicode")
	flags.Func("separator", "read CSV with this `CHARACTER` between its fields, or \"tab\"", func(text string) error {
		if text == "tab" || text == `\t` {
			text = "\t"
		}
		if opts.Separator, _ = utf8.DecodeRuneInString(text); len(text) != 1 {
			return errors.New("give one ASCII character")
		}
		return nil
	})
	return cmd
}
