package cli

import (
	"cmp"
	"runtime"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/nlpx-go/nlpx/internal/pluginpb"
	"github.com/nlpx-go/nlpx/internal/release"
	"github.com/nlpx-go/nlpx/internal/resultfile"
)

type versionJSON struct {
	Version        string `json:"version"`
	Commit         string `json:"commit"`
	Go             string `json:"go"`
	Platform       string `json:"platform"`
	PluginProtocol int    `json:"plugin_protocol"`
	ResultFormat   int    `json:"result_format"`
}

func (a *app) versionCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "version",
		Short: "Print the versions of nlpx, its plugin protocol and its result format",
		Args:  cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			v := versionJSON{
				Version: release.Version(), Commit: release.Commit(),
				Go: runtime.Version(), Platform: runtime.GOOS + "/" + runtime.GOARCH,
				PluginProtocol: pluginpb.Version, ResultFormat: resultfile.FormatVersion(),
			}
			if asJSON {
				return a.printJSON(v)
			}
			return a.printTable([][]string{
				{"nlpx", v.Version},
				{"commit", cmp.Or(v.Commit, "unknown")},
				{"go", v.Go},
				{"platform", v.Platform},
				{"plugin protocol", strconv.Itoa(v.PluginProtocol)},
				{"result format", strconv.Itoa(v.ResultFormat)},
			})
		},
	}
	addJSONFlag(cmd, &asJSON)
	return cmd
}
