// Package spell finds the word that a misspelt one was meant to be.
package spell

import "strings"

// Nearest returns the known word closest to word, if one is close enough to be
// a likely slip: another case, or one edit for every three letters. Of equally
// close words it returns the first.
func Nearest(word string, known []string) (string, bool) {
	const mostEdits, longestWord = 3, 200
	typed := []rune(strings.ToLower(word))
	if len(typed) > longestWord {
		return "", false
	}
	best, found, limit := "", false, min(len(typed)/3, mostEdits)
	for _, candidate := range known {
		meant := []rune(strings.ToLower(candidate))
		if len(meant) > len(typed)+limit {
			continue
		}
		if d := distance(typed, meant); d <= limit {
			best, found, limit = candidate, true, d-1
		}
	}
	return best, found
}

// distance counts the insertions, deletions, replacements and swaps of neighbours that turn a into b.
func distance(a, b []rune) int {
	older, above, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, above, row = above, row, older
		row[0] = i + 1
		for j := range b {
			replaced := above[j]
			if a[i] != b[j] {
				replaced++
			}
			row[j+1] = min(replaced, above[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}

// Completed is [Nearest] for names that people also shorten or spell out, such
// as flags. Failing a slip, it takes the only known word that word begins, or that begins word.
func Completed(word string, known []string) (string, bool) {
	const shortest = 3
	if meant, ok := Nearest(word, known); ok {
		return meant, true
	}
	plain := strings.NewReplacer("-", "", "_", "")
	typed := plain.Replace(strings.ToLower(word))
	var matches []string
	for _, candidate := range known {
		meant := plain.Replace(strings.ToLower(candidate))
		if n := min(len(typed), len(meant)); n >= shortest && typed[:n] == meant[:n] {
			matches = append(matches, candidate)
		}
	}
	if len(matches) != 1 {
		return "", false
	}
	return matches[0], true
}

// Guess is [Nearest] where the known words cannot be listed, only asked
// about. It tries word in lower case, and all that one edit makes of that.
func Guess(word string, isKnown func(string) bool) (string, bool) {
	const letters, longestWord = "abcdefghijklmnopqrstuvwxyz_0123456789", 64
	typed := strings.ReplaceAll(strings.ToLower(word), "-", "_")
	if len(typed) > longestWord {
		return "", false
	}
	likely, others := []string{typed}, []string(nil)
	for i := range len(typed) + 1 {
		head, tail := typed[:i], typed[i:]
		if len(tail) > 1 {
			likely = append(likely, head+tail[1:2]+tail[:1]+tail[2:])
		}
		if len(tail) > 0 {
			likely = append(likely, head+tail[1:])
		}
		for _, letter := range strings.Split(letters, "") {
			if others = append(others, head+letter+tail); len(tail) > 0 {
				others = append(others, head+letter+tail[1:])
			}
		}
	}
	for _, candidate := range append(likely, others...) {
		if candidate != word && candidate != "" && isKnown(candidate) {
			return candidate, true
		}
	}
	return "", false
}

// Advice asks whether the word that a search has found was meant, or else gives other advice.
func Advice(meant string, found bool, otherwise string) string {
	if found {
		return "did you mean " + meant + "?"
	}
	return otherwise
}
