// Package release says which release of nlpx is running.
package release

import (
	"cmp"
	"regexp"
	"runtime/debug"
	"strings"
)

const modulePath = "github.com/nlpx-go/nlpx"

// The Makefile sets these through the linker. Other builds rely on what the Go tool records.
var version, commit string

// Version is that of this module, also under another main. It always has a
// number, since Pyomo takes a solver without one for missing.
func Version() string { return cmp.Or(version, recordedVersion(buildInfo()), "v0.0.0-devel") }

// Commit is the hash of this module's source, with "-dirty" after it if that had
// been edited. It is empty if unknown, as after "go install" of a tagged version.
func Commit() string { return cmp.Or(commit, recordedCommit(buildInfo())) }

func buildInfo() *debug.BuildInfo {
	if info, ok := debug.ReadBuildInfo(); ok {
		return info
	}
	return new(debug.BuildInfo)
}

func recordedVersion(info *debug.BuildInfo) string {
	for _, module := range append([]*debug.Module{&info.Main}, info.Deps...) {
		if module.Path != modulePath {
			continue
		}
		if built := cmp.Or(module.Replace, module); strings.HasPrefix(built.Version, "v") {
			return built.Version
		}
	}
	return ""
}

func recordedCommit(info *debug.BuildInfo) string {
	settings := map[string]string{}
	for _, s := range info.Settings {
		settings[s.Key] = s.Value
	}
	// Under another main, the revision is that of the other project.
	if revision := settings["vcs.revision"]; revision != "" && info.Main.Path == modulePath {
		if settings["vcs.modified"] == "true" {
			return revision + "-dirty"
		}
		return revision
	}
	pseudoVersion := regexp.MustCompile(`\d{14}-([0-9a-f]{12})$`)
	if match := pseudoVersion.FindStringSubmatch(recordedVersion(info)); match != nil {
		return match[1]
	}
	return ""
}
