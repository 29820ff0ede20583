package ldl

import "sync"

// sideBySide runs work(0) to work(count-1) at once, and waits for all of them. A
// panic in any continues in the caller, since only there can it be recovered.
func sideBySide(count int, work func(k int)) {
	panics := make([]any, count)
	guarded := func(k int) {
		defer func() { panics[k] = recover() }()
		work(k)
	}
	var others sync.WaitGroup
	for k := 1; k < count; k++ {
		others.Go(func() { guarded(k) })
	}
	guarded(0)
	others.Wait()
	for _, cause := range panics {
		if cause != nil {
			panic(cause)
		}
	}
}
