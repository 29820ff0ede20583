package plugin

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/base64"
	"fmt"
	"math/big"
	"os"
	"testing"

	goplugin "github.com/hashicorp/go-plugin"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/pkg/solver"
)

func init() {
	roles["certified"] = func() {
		public, private, _ := ed25519.GenerateKey(rand.Reader)
		template := &x509.Certificate{SerialNumber: big.NewInt(1)}
		der, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
		if err != nil {
			panic(err)
		}
		fmt.Printf("1|1|unix|%s/socket|grpc|%s\n", os.Getenv(goplugin.EnvUnixSocketDir), base64.RawStdEncoding.EncodeToString(der))
	}
}

func TestCertificateThatWasNotAskedFor(t *testing.T) {
	_, err := openFake(t, "certified").Solve(t.Context(), problem(2), solver.Options{})
	require.ErrorIs(t, err, solver.ErrUnavailable)
}

func TestHostThatIsItselfAPlugin(t *testing.T) {
	t.Setenv("PLUGIN_CLIENT_CERT", "that of the host's own host")
	pidOf(t, openFake(t, "plugin"))
}
