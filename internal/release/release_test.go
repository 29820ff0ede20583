package release

import (
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestWhatGoRecords(t *testing.T) {
	const pseudo = "v0.1.1-0.20260102030405-0123456789ab"
	nlpx := func(version string) debug.Module { return debug.Module{Path: modulePath, Version: version} }
	vcs := func(modified string) []debug.BuildSetting {
		return []debug.BuildSetting{{Key: "vcs.revision", Value: "abc"}, {Key: "vcs.modified", Value: modified}}
	}
	under := func(dep debug.Module) debug.BuildInfo {
		other := debug.Module{Path: "example.com/other", Version: "v7.0.0"}
		return debug.BuildInfo{Main: other, Deps: []*debug.Module{&dep}, Settings: vcs("false")}
	}
	replaced := nlpx("v0.0.0-00010101000000-000000000000")
	replaced.Replace = &debug.Module{Path: "../clone", Version: "(devel)"}

	for name, c := range map[string]struct {
		info            debug.BuildInfo
		version, commit string
	}{
		"nothing":           {},
		"go run":            {info: debug.BuildInfo{Main: nlpx("(devel)")}},
		"a tag":             {debug.BuildInfo{Main: nlpx("v1.2.3")}, "v1.2.3", ""},
		"a branch":          {debug.BuildInfo{Main: nlpx(pseudo)}, pseudo, "0123456789ab"},
		"a clone":           {debug.BuildInfo{Main: nlpx("v1.2.3"), Settings: vcs("false")}, "v1.2.3", "abc"},
		"an edited clone":   {debug.BuildInfo{Main: nlpx("v1.2.3+dirty"), Settings: vcs("true")}, "v1.2.3+dirty", "abc-dirty"},
		"another main":      {under(nlpx("v1.2.3")), "v1.2.3", ""},
		"a replaced module": {info: under(replaced)},
	} {
		assert.Equal(t, c.version, recordedVersion(&c.info), name)
		assert.Equal(t, c.commit, recordedCommit(&c.info), name)
	}
}
