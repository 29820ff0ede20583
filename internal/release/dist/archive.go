package main

import (
	"archive/tar"
	"archive/zip"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"time"
)

// An archive holds files within one folder, with no trace of who packed them.
type archive struct {
	folder string
	date   time.Time
	files  []file
}

type file struct {
	name       string // with slashes
	content    []byte
	executable bool
}

func (f file) mode() fs.FileMode {
	if f.executable {
		return 0o755
	}
	return 0o644
}

func (a archive) writeTarGz(w io.Writer) error {
	packed := gzip.NewWriter(w)
	t := tar.NewWriter(packed)
	for _, f := range a.files {
		header := &tar.Header{Name: a.folder + "/" + f.name, Size: int64(len(f.content)), Mode: int64(f.mode()), ModTime: a.date}
		if err := t.WriteHeader(header); err != nil {
			return err
		}
		if _, err := t.Write(f.content); err != nil {
			return err
		}
	}
	return errors.Join(t.Close(), packed.Close())
}

func (a archive) writeZip(w io.Writer) error {
	z := zip.NewWriter(w)
	for _, f := range a.files {
		header := &zip.FileHeader{Name: a.folder + "/" + f.name, Method: zip.Deflate, Modified: a.date}
		header.SetMode(f.mode())
		entry, err := z.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := entry.Write(f.content); err != nil {
			return err
		}
	}
	return z.Close()
}
