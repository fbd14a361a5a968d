package wasm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
	"github.com/tetratelabs/wazero/experimental"
	wasi "github.com/tetratelabs/wazero/imports/wasi_snapshot_preview1"

	"github.com/parlor/parlor/internal/game/wasm/abi"
	"github.com/parlor/parlor/internal/game/wasm/meter"
)

// program is a plugin as machine code.
type program struct {
	runtime wazero.Runtime
	code    wazero.CompiledModule
	limits  Limits
}

const (
	exportMemory  = "memory"
	exportVersion = "parlor_abi"
	exportBuffer  = "parlor_buffer"
	exportCall    = "parlor_call"

	pagesPerMiB = 16
)

var signatures = map[string]struct{ params, results []api.ValueType }{
	exportVersion: {nil, []api.ValueType{api.ValueTypeI32}},
	exportBuffer:  {[]api.ValueType{api.ValueTypeI32}, []api.ValueType{api.ValueTypeI32}},
	exportCall:    {nil, []api.ValueType{api.ValueTypeI64}},
}

// compile meters a module and compiles it. It caches the machine code in cacheDir,
// unless that is empty.
func compile(ctx context.Context, module []byte, limits Limits, cacheDir string) (*program, error) {
	metered, checkpoint, err := meter.Add(module)
	if err != nil {
		return nil, fmt.Errorf("not a usable WebAssembly module: %w", err)
	}
	config := wazero.NewRuntimeConfig().WithMemoryLimitPages(uint32(limits.MemoryMiB * pagesPerMiB))
	if cacheDir != "" {
		cache, err := wazero.NewCompilationCacheWithDir(cacheDir)
		if err != nil {
			return nil, err
		}
		config = config.WithCompilationCache(cache)
	}
	p := &program{runtime: wazero.NewRuntimeWithConfig(ctx, config), limits: limits}
	// WASI functions burn no fuel, so each of them is a checkpoint.
	if _, err := wasi.Instantiate(withCheckpoints(ctx, func(uint32) bool { return true }), p.runtime); err != nil {
		return nil, err
	}
	ctx = withCheckpoints(ctx, func(function uint32) bool { return function == checkpoint })
	// wazero can compile on several goroutines, but a panic on one of those would end the process.
	p.code, err = p.runtime.CompileModule(ctx, metered)
	if err != nil {
		return nil, fmt.Errorf("not a usable WebAssembly module: %w", err)
	}
	return p, cmp.Or(p.checkExports(), p.checkImports())
}

func (p *program) newRunner() (runner, error) { return p.instantiate() }

// checkImports names every function that the module needs and the host lacks.
func (p *program) checkImports() error {
	provided := p.runtime.Module(wasi.ModuleName).ExportedFunctionDefinitions()
	var missing []string
	for _, function := range p.code.ImportedFunctions() {
		module, name, _ := function.Import()
		if module != wasi.ModuleName || provided[name] == nil {
			missing = append(missing, module+"."+name)
		}
	}
	if len(missing) == 0 {
		return nil
	}
	advice := "a plugin may import only functions of WASI preview 1"
	if slices.Contains(missing, "env.abort") {
		advice += "; in AssemblyScript, build with --use abort="
	}
	return fmt.Errorf("it imports %.500q, which Parlor does not provide: %s", strings.Join(missing, ", "), advice)
}

// withCheckpoints makes the chosen functions report to the stopwatch of the call, and
// has their arguments checked, before they run.
func withCheckpoints(ctx context.Context, chosen func(function uint32) bool) context.Context {
	listener := experimental.FunctionListenerFunc(
		func(ctx context.Context, _ api.Module, function api.FunctionDefinition, arguments []uint64, _ experimental.StackIterator) {
			abortOn(ctx.Value(stopwatchKey{}).(*stopwatch).checkpoint())
			abortOn(checkLengths(function, arguments))
		})
	return experimental.WithFunctionListenerFactory(ctx, experimental.FunctionListenerFactoryFunc(
		func(function api.FunctionDefinition) experimental.FunctionListener {
			if chosen(function.Index()) {
				return listener
			}
			return nil
		}))
}

func (p *program) checkExports() error {
	exports := p.code.ExportedFunctions()
	switch {
	case exports[exportVersion] == nil:
		return fmt.Errorf("not a Parlor plugin: it does not export %s; in Go, import engine/wasm/guest and build with -buildmode=c-shared", exportVersion)
	case exports["_start"] != nil:
		return errors.New("it was built as a command and not as a library; in Go, build with -buildmode=c-shared")
	case p.code.ExportedMemories()[exportMemory] == nil:
		return errors.New("it does not export its memory")
	}
	for _, name := range slices.Sorted(maps.Keys(signatures)) {
		want, got := signatures[name], exports[name]
		if got == nil || !slices.Equal(got.ParamTypes(), want.params) || !slices.Equal(got.ResultTypes(), want.results) {
			return fmt.Errorf("it does not export %s as version %d of the ABI has it", name, abi.Version)
		}
	}
	return nil
}
