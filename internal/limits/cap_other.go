//go:build !linux

package limits

func withinCaps(bytes int) int { return bytes }

func addressCap() int { return 0 }
