// Package applications states in Go some applications from Cederberg, Zhang,
// Nobel and Boyd, "Disciplined Nonlinear Programming". Each is an example
// function, whose output is checked by
//
//	go test -v ./examples/applications
//
// The folder examples/paper has all the applications as model files.
package applications_test
