package cli

import (
	"context"
	"slices"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/game/wasm"
)

// rulesFlags find the games for a command that runs their rules itself.
type rulesFlags struct {
	Plugins string `type:"path" placeholder:"DIR" help:"A folder of .js and .wasm games to add."`

	Limits pluginLimitFlags `embed:""`
}

// pluginLimitFlags let a plugin that needs more than the defaults run outside a server too.
type pluginLimitFlags struct {
	MemoryMiB  int           `name:"plugin-memory-mib" placeholder:"N" help:"As for parlor serve."`
	CallTime   time.Duration `name:"plugin-call-time" placeholder:"TIME" help:"As for parlor serve."`
	ReplyBytes int           `name:"plugin-reply-bytes" placeholder:"N" help:"As for parlor serve."`
}

func (f pluginLimitFlags) limits() wasm.Limits {
	return wasm.Limits{MemoryMiB: f.MemoryMiB, CallTime: f.CallTime, ReplyBytes: f.ReplyBytes}
}

func (f *rulesFlags) load(ctx context.Context, env *Env) (*engine.Registry, error) {
	if f.Plugins == "" {
		return builtin.Registry(env.Games...)
	}
	plugins, err := wasm.LoadDir(ctx, f.Plugins, f.Limits.limits())
	if err != nil {
		return nil, err
	}
	return builtin.Registry(slices.Concat(env.Games, plugins)...)
}
