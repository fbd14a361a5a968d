package abi

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/parlor/parlor/engine"
)

// Answer is the guest's side of a call.
func Answer(game engine.Game, request []byte) []byte {
	reply, err := answer(game, request)
	if rejection, ok := errors.AsType[*engine.Rejection](err); ok {
		reply, err = Reply{Rejection: rejection}, nil
	}
	var data []byte
	if err == nil {
		data, err = json.Marshal(reply)
	}
	if err != nil {
		data, _ = json.Marshal(Reply{Error: err.Error()}) // a string always encodes
	}
	return data
}

func answer(game engine.Game, data []byte) (reply Reply, err error) {
	if game == nil {
		return reply, errors.New("it offers no game: call guest.Offer from init, since main never runs")
	}
	var request Request
	if err := json.Unmarshal(data, &request); err != nil {
		return reply, err
	}
	info := game.Info()
	var match engine.Match
	switch request.Op {
	case OpInfo:
		return Reply{Info: &Info{info, info.Strategy != nil, optionalOps(info)}}, nil
	case OpDescribe, OpWrite, OpRead, OpNarrate:
		return answerInWords(info, request)
	case OpChoose:
		reply.Action, err = info.Strategy(*request.Prompt, rand.New(rand.NewChaCha8(*request.Seed)))
		return reply, err
	case OpStart:
		match, reply.Outcome, err = game.Start(*request.Setup, *request.Seed, request.At)
	case OpLoad:
		match, err = game.Load(request.State)
	case OpApply:
		match, err = game.Load(request.State)
		if err == nil {
			reply.Outcome, err = match.Apply(*request.Input)
		}
	case OpDisguise:
		match, err = game.Load(request.State)
		if err == nil {
			err = match.Disguise(*request.Viewer, *request.Seed)
		}
	default:
		err = fmt.Errorf("there is no op %q", request.Op)
	}
	if err != nil {
		return reply, err
	}
	reply.Position, err = positionOf(match, request.Seats, info.Secrets)
	return reply, err
}

func positionOf(match engine.Match, seats int, secrets bool) (Position, error) {
	var failures []error
	keep := func(data []byte, err error) json.RawMessage {
		failures = append(failures, err)
		return data
	}
	status := match.Status()
	position := Position{State: keep(match.Dump()), Turn: status.Turn, Sides: status.Sides, View: keep(match.View(engine.Spectator))}
	if result := status.Result; result != nil {
		position.Result = &Result{*result, keep(json.Marshal(result.Extra)), keep(json.Marshal(result.Fields))}
	}
	for seat := 0; secrets && seat < seats; seat++ {
		position.SeatViews = append(position.SeatViews, keep(match.View(seat)))
	}
	for _, seat := range status.Turn.Seats {
		position.Legal = append(position.Legal, keep(match.Legal(seat)))
	}
	return position, errors.Join(failures...)
}
