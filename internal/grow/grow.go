// Package grow marks the public types that later releases may add to.
package grow

// Struct is the type of a blank first field. It takes no room, and keeps other
// modules from == and from literals without names, which a new field would break.
type Struct [0]func()

// An Interface is embedded in one that only this module implements, and that may therefore gain methods.
type Interface interface{ ours() }

// Ours is embedded in the implementations of an [Interface].
type Ours struct{}

func (Ours) ours() {}
