package data

import (
	"archive/zip"
	"bytes"
	"io"
	"slices"
	"strings"

	"github.com/nlpx-go/nlpx/internal/limits"
)

// parseArchive reads the formats that are zip archives.
func parseArchive(name string, content []byte, opts Options) (Value, error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, damaged(name, err)
	}
	if err := checkUnpackedSize(name, archive, len(content)); err != nil {
		return nil, err
	}
	holds := func(suffix string) bool {
		return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasSuffix(f.Name, suffix) })
	}
	switch {
	case holds("workbook.xml"):
		if err := within(limits.Memory, treeBytes(archive), name); err != nil {
			return nil, err
		}
		return parseWorkbook(name, content, opts)
	case !holds(".npy"):
		return nil, faultf("unpack it, or save the data as .xlsx or CSV", "%s is a zip archive, but neither .xlsx nor .npz", name)
	}
	if err := opts.checkNone(name, "a NumPy archive"); err != nil {
		return nil, err
	}
	return parseNPZ(name, archive)
}

// checkUnpackedSize goes by the sizes that the members claim, to which archive/zip holds them.
func checkUnpackedSize(name string, archive *zip.Reader, packed int) error {
	const bestDeflateRatio = 1032
	size := 0.0
	for _, f := range archive.File {
		size += float64(f.UncompressedSize64)
	}
	if err := within(limits.File, size, "unpacking "+name); err != nil {
		return err
	}
	if size > bestDeflateRatio*float64(packed) {
		return damaged(name, "it claims more content than it can hold")
	}
	return nil
}

// treeBytes estimates the memory for the parts of a workbook that are decoded whole, unlike its sheets.
func treeBytes(archive *zip.Reader) (total float64) {
	const perByte = 60 // when the XML is all empty elements
	for _, f := range archive.File {
		for _, part := range []string{"workbook", "sharedstrings", "styles", "calcchain", "theme", ".rels"} {
			if strings.Contains(strings.ToLower(f.Name), part) {
				total += perByte * float64(f.UncompressedSize64)
				break
			}
		}
	}
	return total
}

func unpack(f *zip.File) ([]byte, error) {
	r, err := f.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = r.Close() }()
	content := bytes.NewBuffer(make([]byte, 0, f.UncompressedSize64+bytes.MinRead))
	_, err = io.Copy(content, r)
	return content.Bytes(), err
}

func damaged(name string, cause any) error {
	return faultf("check that the file is complete, or save it again", "%s is damaged: %v", name, cause)
}
