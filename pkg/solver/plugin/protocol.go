package plugin

import (
	"context"

	goplugin "github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/nlpx-go/nlpx/internal/pluginpb"
)

const protocolVersion = pluginpb.Version

const (
	serviceName = "solver"
	// maxText bounds what a plugin's message may hold besides its vectors, in bytes.
	maxText = 16 << 20
	// window is how many bytes gRPC may have in flight. Its own window starts
	// at 64 KiB and grows by pings, each of which wakes both processes.
	window = 4 << 20
	// endOfLog is the line that a plugin prints after each solve. Output and
	// outcome travel apart, and this tells the host that it has all of the first.
	endOfLog = "\x00nlpx: end of log\n"
)

var handshake = goplugin.HandshakeConfig{
	ProtocolVersion:  protocolVersion,
	MagicCookieKey:   "NLPX_PLUGIN",
	MagicCookieValue: "solver",
}

// service attaches the protocol to go-plugin. Its server is nil in the host.
type service struct {
	goplugin.NetRPCUnsupportedPlugin
	server pluginpb.SolverServer
}

func (s service) GRPCServer(_ *goplugin.GRPCBroker, g *grpc.Server) error {
	pluginpb.RegisterSolverServer(g, s.server)
	return nil
}

func (service) GRPCClient(_ context.Context, _ *goplugin.GRPCBroker, conn *grpc.ClientConn) (any, error) {
	return pluginpb.NewSolverClient(conn), nil
}
