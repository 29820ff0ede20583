package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/nlpx-go/nlpx/internal/backstage"
	"github.com/nlpx-go/nlpx/internal/report"
	"github.com/nlpx-go/nlpx/internal/solvers"
)

// draw saves the model's first figure, at the built-in solver's answer.
func (e *example) draw(ctx context.Context) error {
	result, err := e.solve(ctx, solvers.Default, e.options)
	switch {
	case err != nil:
		return err
	case !result.Status.OK():
		return fmt.Errorf("the solve ended as %s: %s", result.Status, result.Message)
	case len(backstage.Figures(e.model)) == 0:
		return errors.New("the model has no plot statement")
	}
	scratch, err := os.MkdirTemp("", "gallery")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // nothing depends on it
	paths, err := report.WritePNGs(filepath.Join(scratch, e.name), e.model, result)
	if err != nil {
		return err
	}
	return shrink(filepath.Join(pictureFolder, e.name+".png"), paths[0])
}

// shrink copies a picture with few colours, which makes it several times smaller.
func shrink(to, from string) error {
	data, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	full, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		return err
	}
	small := image.NewPaletted(full.Bounds(), commonColors(full))
	draw.Draw(small, small.Rect, full, small.Rect.Min, draw.Src)
	var out bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&out, small); err != nil {
		return err
	}
	return os.WriteFile(to, out.Bytes(), 0o644)
}

// commonColors returns the most used colours, passing over any that is close to one already taken.
func commonColors(picture image.Image) color.Palette {
	const most, apart = 192, 6
	counts := map[color.RGBA]int{}
	for box, y := picture.Bounds(), picture.Bounds().Min.Y; y < box.Max.Y; y++ {
		for x := box.Min.X; x < box.Max.X; x++ {
			counts[color.RGBAModel.Convert(picture.At(x, y)).(color.RGBA)]++
		}
	}
	gap := func(a, b uint8) uint8 { return max(a, b) - min(a, b) }
	var palette color.Palette
	for _, c := range slices.SortedFunc(maps.Keys(counts), func(a, b color.RGBA) int {
		return cmp.Or(cmp.Compare(counts[b], counts[a]), cmp.Compare(a.R, b.R), cmp.Compare(a.G, b.G), cmp.Compare(a.B, b.B))
	}) {
		near := func(taken color.Color) bool {
			t := taken.(color.RGBA)
			return max(gap(t.R, c.R), gap(t.G, c.G), gap(t.B, c.B)) < apart
		}
		if len(palette) < most && !slices.ContainsFunc(palette, near) {
			palette = append(palette, c)
		}
	}
	return palette
}
