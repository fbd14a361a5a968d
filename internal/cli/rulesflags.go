package cli

import (
	"context"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/games"
)

// rulesFlags find the games for a command that runs their rules itself.
type rulesFlags struct{}

func (f *rulesFlags) load(_ context.Context, env *Env) (_ *engine.Registry, unload func(), err error) {
	registry, err := games.Registry(env.Games...)
	return registry, func() {}, err
}
