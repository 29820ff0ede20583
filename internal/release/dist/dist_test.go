package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Package release installs from a whole .tar.gz.
func TestZip(t *testing.T) {
	date := time.Date(2026, 1, 2, 3, 4, 6, 0, time.UTC)
	var packed bytes.Buffer
	require.NoError(t, archive{"top", date, []file{{"bin/nlpx.exe", []byte("MZ"), true}}}.writeZip(&packed))
	z, err := zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
	require.NoError(t, err)
	content, err := fs.ReadFile(z, "top/bin/nlpx.exe")
	require.NoError(t, err)
	assert.Equal(t, "MZ", string(content))
	assert.Equal(t, fs.FileMode(0o755), z.File[0].Mode())
	assert.True(t, date.Equal(z.File[0].Modified))
}

func TestSlipsAreRefusedBeforeAnyBuild(t *testing.T) {
	t.Chdir(t.TempDir())
	assert.ErrorContains(t, (&release{version: "1.0"}).publish([]string{"linux/amd64"}), `"1.0" is not like v1.2.3`)
	assert.ErrorContains(t, (&release{version: "v1.0.0"}).publish([]string{"linux/amd64", "mac/arm64"}), `no platform "mac/arm64"`)
	assert.ErrorContains(t, (&release{version: "v1.0.0"}).publish(nil), "PLATFORMS is empty")
	assert.NoDirExists(t, outDir)
}

func TestNoticesFollowTheLinkedPackages(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, fstest.MapFS{
		"license.go": {}, "used/NOTICE.txt": {}, "used/deep/COPYING": {}, "unused/LICENSE": {},
	}))
	m := &module{Path: "example.com/m", Dir: dir}
	require.ErrorContains(t, m.writeNotice(new(bytes.Buffer)), "found no licence of example.com/m")

	m.packageDirs = []string{dir, filepath.Join(dir, "used", "deep")}
	names, err := m.noticeFiles()
	require.NoError(t, err)
	assert.Equal(t, []string{"used/NOTICE.txt", "used/deep/COPYING"}, names)
}
