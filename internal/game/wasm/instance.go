package wasm

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"

	"github.com/parlor/parlor/internal/game/wasm/abi"
)

// instance is a running program, as a [runner].
type instance struct {
	module       api.Module
	buffer, call api.Function
	printed      printed
	limits       Limits
	// stopwatch times the call that is under way.
	stopwatch *stopwatch
}

func (p *program) instantiate() (*instance, error) {
	in := &instance{limits: p.limits, stopwatch: newStopwatch(p.limits.CallTime)}
	ctx := in.stopwatch.context()
	// What is not granted here is absent or fake: files, sockets, variables, clocks and randomness.
	config := wazero.NewModuleConfig().WithName("").WithStartFunctions("_initialize").
		WithStdout(&in.printed).WithStderr(&in.printed).WithRandSource(newRandomSource(in))
	var err error
	in.module, err = p.runtime.InstantiateModule(ctx, p.code, config)
	if err != nil {
		return nil, in.explain(fmt.Errorf("it failed to start: %w", err))
	}
	version, err := in.module.ExportedFunction(exportVersion).Call(ctx)
	if err == nil && api.DecodeI32(version[0]) != abi.Version {
		err = fmt.Errorf("it speaks version %d of the ABI, and this Parlor speaks %d", api.DecodeI32(version[0]), abi.Version)
	}
	if err != nil {
		in.Close()
		return nil, in.explain(err)
	}
	in.buffer, in.call = in.module.ExportedFunction(exportBuffer), in.module.ExportedFunction(exportCall)
	return in, nil
}

// Ask passes a request to the guest, and returns its reply.
func (in *instance) Ask(request []byte, onSlow func() error) ([]byte, error) {
	watch := newStopwatch(in.limits.CallTime)
	watch.onSlow = onSlow
	return in.ask(watch, request)
}

func (in *instance) ask(watch *stopwatch, request []byte) ([]byte, error) {
	in.printed, in.stopwatch = in.printed[:0], watch
	ctx := watch.context()
	memory := in.module.Memory()
	results, err := in.buffer.Call(ctx, uint64(len(request)))
	if err != nil {
		return nil, in.explain(err)
	}
	written := memory.Write(api.DecodeU32(results[0]), request)
	if !written {
		return nil, errors.New("its buffer lies outside its memory")
	}
	results, err = in.call.Call(ctx)
	if err != nil {
		return nil, in.explain(err)
	}
	address, size := uint32(results[0]>>32), uint32(results[0])
	if int64(size) > int64(in.limits.ReplyBytes) {
		return nil, fmt.Errorf("its reply has %d bytes, and the limit is %d", size, in.limits.ReplyBytes)
	}
	reply, ok := memory.Read(address, size)
	if !ok {
		return nil, errors.New("its reply lies outside its memory")
	}
	return bytes.Clone(reply), nil
}

// Reusable reports whether enough memory is left for the next call. Memory
// never shrinks, and one match must not pay for what another has leaked.
func (in *instance) Reusable() bool {
	return int64(in.module.Memory().Size()) <= int64(in.limits.MemoryMiB)<<20/2
}

func (in *instance) Close() { _ = in.module.Close(context.Background()) }

func (in *instance) explain(err error) error {
	if len(in.printed) == 0 {
		return err
	}
	return fmt.Errorf("%w\nit printed: %s", err, bytes.ToValidUTF8(in.printed, nil))
}

// printed keeps the start of a call's output, to explain a failure.
type printed []byte

const maxPrintedBytes = 2 << 10

func (p *printed) Write(data []byte) (int, error) {
	*p = append(*p, data[:min(len(data), maxPrintedBytes-len(*p))]...)
	return len(data), nil
}
