// Package scaling measures how reading and compiling grow with the size of the input.
package scaling
