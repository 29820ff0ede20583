package plugin

import (
	"fmt"
	"os"
	"reflect"
	"slices"
	"testing"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/nlpx-go/nlpx/internal/compat"
	"github.com/nlpx-go/nlpx/internal/pluginpb"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// A plugin that was built with an earlier release must go on working.
func TestPromisedProtocol(t *testing.T) {
	lines := []string{
		fmt.Sprintf("handshake %d %s=%s", handshake.ProtocolVersion, handshake.MagicCookieKey, handshake.MagicCookieValue),
		fmt.Sprintf("executable %sNAME, sought in %s", filePrefix, pathEnv),
		fmt.Sprintf("service %s", serviceName),
		fmt.Sprintf("end of log %q", endOfLog),
		fmt.Sprintf("oracles: objective %d, constraints %d, gradient %d, jacobian %d, hessian %d", objective, constraints, gradient, jacobian, hessian),
		fmt.Sprintf("bell: quiet %d, rung %d, sleeping %d; bytes: wake %d, hang up %d", quiet, rung, sleeping, wakeByte, hangUpByte),
	}
	lines = append(lines, frameLines()...)
	files := &sharedFiles{memory: new(os.File), hostWrite: new(os.File), pluginRead: new(os.File)}
	for name, f := range map[string]*os.File{"memory": files.memory, "host's bell": files.hostWrite, "plugin's bell": files.pluginRead} {
		lines = append(lines, fmt.Sprintf("descriptor %d: %s", 3+slices.Index(files.inherited(), f), name))
	}
	file := pluginpb.File_plugin_proto
	for i := range file.Services().Len() {
		methods := file.Services().Get(i).Methods()
		for k := range methods.Len() {
			m := methods.Get(k)
			lines = append(lines, fmt.Sprintf("rpc %s(%s) %s, streaming %t %t",
				m.FullName(), m.Input().Name(), m.Output().Name(), m.IsStreamingClient(), m.IsStreamingServer()))
		}
	}
	compat.Keep(t, "../../../internal/compat/testdata/protocol.txt", append(lines, declarations(file)...))
}

// frameLines says where each part of a small problem's frame lies in shared memory.
func frameLines() []string {
	p := &solver.NLP{
		Start: make([]float64, 2), RowLower: make([]float64, 3),
		Jacobian: solver.Pattern{Rows: make([]int32, 4)}, Hessian: solver.Pattern{Rows: make([]int32, 1)},
	}
	memory := make([]float64, frameWords(p))
	for i := range memory {
		memory[i] = float64(i)
	}
	f := newFrame(p, memory)
	lines := []string{fmt.Sprintf("frame: x in words %v, y in %v, results in %v", f.x, f.y, f.results)}
	for field := range reflect.TypeFor[header]().Fields() {
		lines = append(lines, fmt.Sprintf("frame: %s has %d bytes at %d", field.Name, field.Type.Size(), field.Offset))
	}
	return lines
}

// declarations lists the fields and the values of enumerations in a file or a message.
func declarations(scope interface {
	Messages() protoreflect.MessageDescriptors
	Enums() protoreflect.EnumDescriptors
},
) (lines []string) {
	for i := range scope.Enums().Len() {
		values := scope.Enums().Get(i).Values()
		for k := range values.Len() {
			lines = append(lines, fmt.Sprintf("value %s = %d", values.Get(k).FullName(), values.Get(k).Number()))
		}
	}
	for i := range scope.Messages().Len() {
		message := scope.Messages().Get(i)
		for k := range message.Fields().Len() {
			lines = append(lines, fieldLine(message.Fields().Get(k)))
		}
		lines = append(lines, declarations(message)...)
	}
	return lines
}

func fieldLine(f protoreflect.FieldDescriptor) string {
	line := fmt.Sprintf("field %s = %d, %s %s", f.FullName(), f.Number(), f.Cardinality(), f.Kind())
	if m := f.Message(); m != nil {
		line += " " + string(m.Name())
	}
	if choice := f.ContainingOneof(); choice != nil {
		line += " in " + string(choice.Name())
	}
	return line
}
