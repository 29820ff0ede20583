package binding

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAnotherLibraryIsRefused(t *testing.T) {
	t.Setenv(libraryEnv, "libm.so.6")
	_, err := loadLibrary()
	assert.ErrorContains(t, err, "libm.so.6 has no function uno_get_version, and nlpx needs the library of Uno 2.9.2; install it")
}
