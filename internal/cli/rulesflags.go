package cli

import (
	"context"
	"slices"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/builtin"
	"github.com/parlor/parlor/internal/game/wasm"
)

// rulesFlags find the games for a command that runs their rules itself.
type rulesFlags struct {
	Plugins string `type:"path" placeholder:"DIR" help:"A folder of .js and .wasm games to add."`
}

func (f *rulesFlags) load(ctx context.Context, env *Env) (*engine.Registry, error) {
	if f.Plugins == "" {
		return builtin.Registry(env.Games...)
	}
	plugins, err := wasm.LoadDir(ctx, f.Plugins, wasm.Limits{})
	if err != nil {
		return nil, err
	}
	return builtin.Registry(slices.Concat(env.Games, plugins)...)
}
