package wasm

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"
	"unicode/utf8"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/validate"
	"github.com/parlor/parlor/internal/game/wasm/abi"
	"github.com/parlor/parlor/internal/game/wasm/script"
)

// game is a plugin as an [engine.Game].
type game struct {
	info   engine.Info
	file   string
	limits Limits
	// call and close are those of a [pool].
	call  func(request []byte, accept func(reply []byte) error) error
	close func()
}

func newModuleGame(ctx context.Context, module []byte, limits Limits, cacheDir string) (_ *game, err error) {
	// wazero panics on some damaged modules, and a file in the plugins folder must not stop a server.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("not a usable WebAssembly module: the compiler failed on it: %v", cause)
		}
	}()
	program, err := compile(ctx, module, limits, cacheDir)
	if err != nil {
		return nil, err
	}
	return newGame(digestOf(module), limits, program.newRunner)
}

func newScriptGame(name string, source []byte, limits Limits, onNote func(string)) (*game, error) {
	program := script.Program{
		Name: name, Source: source,
		MemoryBytes: uint64(limits.MemoryMiB) << 20, CallTime: limits.CallTime, QuickTime: quickTime, ReplyBytes: limits.ReplyBytes,
		TakesNotes: onNote != nil,
	}
	return newGame(digestOf(source), limits, func() (runner, error) { return script.NewWorker(program, onNote), nil })
}

func newGame(digest string, limits Limits, newRunner func() (runner, error)) (*game, error) {
	runners := newPool(newRunner)
	g := &game{limits: limits, call: runners.call, close: runners.close}
	return g, g.describe(digest)
}

// describe asks the plugin what game it is.
func (g *game) describe(digest string) error {
	return g.ask(abi.Request{Op: abi.OpInfo}, func(reply *abi.Reply) error {
		if reply.Info == nil {
			return errors.New("it did not describe its game")
		}
		g.info = reply.Info.Info
		if err := cmp.Or(g.info.Validate(), validate.Sides(g.info.Sides)); err != nil {
			return err
		}
		g.info.Version += "+" + digest
		if reply.Info.HasStrategy {
			g.info.Strategy = g.choose
		}
		g.offerText(reply.Info.Ops)
		return nil
	})
}

func (g *game) Info() engine.Info { return g.info }

// String names the game in a registry's errors.
func (g *game) String() string { return "plugin " + g.file }

func (g *game) Start(setup engine.Setup, seed engine.Seed, now time.Time) (engine.Match, engine.Outcome, error) {
	m, err := g.newMatch(len(setup.Players))
	if err != nil {
		return nil, engine.Outcome{}, err
	}
	outcome, err := m.advance(abi.Request{Op: abi.OpStart, Setup: &setup, Seed: &seed, At: now})
	if err != nil {
		return nil, engine.Outcome{}, err
	}
	outcome.NewTurn, outcome.NewGame = true, true
	return m, outcome, nil
}

func (g *game) Load(data []byte) (engine.Match, error) {
	var saved dump
	if err := json.Unmarshal(data, &saved); err != nil {
		return nil, err
	}
	m, err := g.newMatch(saved.Seats)
	if err != nil {
		return nil, err
	}
	m.position.State = saved.State
	if _, err := m.advance(abi.Request{Op: abi.OpLoad}); err != nil {
		return nil, err
	}
	return m, nil
}

func (g *game) choose(prompt engine.Prompt, random *rand.Rand) (action json.RawMessage, err error) {
	var seed engine.Seed
	for i := range seed {
		seed[i] = byte(random.Uint32())
	}
	err = g.ask(abi.Request{Op: abi.OpChoose, Prompt: &prompt, Seed: &seed}, func(reply *abi.Reply) error {
		action = reply.Action
		return validate.Object("the action that it chose", action)
	})
	return action, err
}

// ask makes one call. All JSON in the reply that accept gets is valid and compact.
func (g *game) ask(request abi.Request, accept func(*abi.Reply) error) error {
	encoded, err := json.Marshal(request)
	if err != nil {
		return err
	}
	return g.call(encoded, func(data []byte) error {
		if !utf8.Valid(data) {
			return errors.New("its reply is not UTF-8")
		}
		var (
			compact bytes.Buffer
			reply   abi.Reply
		)
		err := json.Compact(&compact, data)
		if err == nil {
			err = json.Unmarshal(compact.Bytes(), &reply)
		}
		switch {
		case err != nil:
			return fmt.Errorf("its reply %.60q cannot be read: %.200s", data, err.Error())
		case reply.Error != "" && request.Op == abi.OpInfo:
			return fmt.Errorf("%.*s", maxPrintedBytes, reply.Error)
		case reply.Error != "":
			return withRequest(fmt.Errorf("%.*s", maxPrintedBytes, reply.Error), encoded)
		}
		return accept(&reply)
	})
}
