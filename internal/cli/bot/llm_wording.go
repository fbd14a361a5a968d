package bot

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/series"
	"github.com/parlor/parlor/internal/game/text"
	"github.com/parlor/parlor/internal/service/transcript"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// historyEvents is how far back a prompt's history goes, which bounds its cost.
const historyEvents = 400

// wording puts one match into words. It uses the game's rules if they are at hand, or
// else asks the server. If that fails too, JSON stands in, so that play goes on.
type wording struct {
	runner *Runner
	events []wsproto.Event // the latest
}

// position is a turn in words.
type position struct {
	view    string
	history []string
	// partial reports that the history does not go back to the start.
	partial bool
	legal   []text.Move
}

func (w *wording) observe(event wsproto.Event) {
	if event.Type == wsproto.TypeTurnStarted {
		event.Payload, event.Private = nil, nil // its views are large, and no part of a history
	}
	w.events = append(w.events[max(0, len(w.events)+1-historyEvents):], event)
}

// server returns nil if the game can be put into words here.
func (w *wording) server() *client.Client {
	return w.runner.config.LLM.Server
}

func (w *wording) describe(ctx context.Context, turn client.Turn) position {
	since := 0
	if len(w.events) > 0 {
		since = max(0, w.events[0].Sequence-1)
	}
	var (
		told transcript.Transcript
		err  error
	)
	if server := w.server(); server != nil {
		err = server.Call(ctx, http.MethodGet, fmt.Sprintf("%s/text?sinceSeq=%d", roomRoute(turn), since), nil, &told)
	} else {
		told, err = transcript.New(w.info(turn), snapshotOf(turn), slices.Values(w.events))
	}
	if err != nil {
		w.runner.warnOnce("is shown JSON, since the game could not be put into words: %v", err)
		told, _ = transcript.New(engine.Info{}, snapshotOf(turn), slices.Values(w.events)) // JSON cannot fail
	}
	return position{view: told.View, history: told.Lines(), partial: since > 0, legal: told.LegalActions}
}

// parse is [text.Read] for a turn.
func (w *wording) parse(ctx context.Context, turn client.Turn, notation string) (json.RawMessage, error) {
	scene := transcript.SceneOf(snapshotOf(turn))
	action, err := text.Read(w.info(turn), scene, notation)
	server := w.server()
	if err == nil || server == nil {
		return action, err
	}
	var parsed wsproto.Play
	err = server.Call(ctx, http.MethodPost, roomRoute(turn)+"/parse", map[string]any{"text": notation, "turn": turn.Number}, &parsed)
	if refusal, ok := errors.AsType[*wsproto.Error](err); ok && !isAboutTheServer(refusal.Code) {
		return nil, &engine.Rejection{Code: refusal.Code, Message: refusal.Message}
	}
	return parsed.Action, err
}

// isAboutTheServer tells a refusal that says nothing of the move from a game's own codes.
func isAboutTheServer(code string) bool {
	return slices.Contains([]string{
		wsproto.CodeNotFound, wsproto.CodeTooLarge, wsproto.CodeRateLimited, wsproto.CodeRestarting,
		wsproto.CodeStorageUnavailable, wsproto.CodeRoomUnreachable, wsproto.CodeServerError,
	}, code)
}

// info describes the game as the room plays it.
func (w *wording) info(turn client.Turn) engine.Info {
	info := w.runner.config.Game
	if format := turn.Options.Series; format != nil {
		return series.Wrap(described{info: info}, series.Format(*format)).Info()
	}
	return info
}

// described is a game of which only the description is wanted.
type described struct {
	engine.Game
	info engine.Info
}

func (d described) Info() engine.Info { return d.info }

func roomRoute(turn client.Turn) string { return "/api/rooms/" + url.PathEscape(turn.RoomID) }

// snapshotOf has as much of a room as a transcript needs.
func snapshotOf(turn client.Turn) wsproto.Snapshot {
	legal, _ := json.Marshal(turn.LegalActions) // the room wrote them
	return wsproto.Snapshot{
		Sequence: math.MaxInt,
		State:    wsproto.RoomState{StartedAt: wsproto.TimeOf(time.Now()), Turn: turn.Number, Seats: []int{turn.Seat}, State: turn.State},
		Private:  &wsproto.Private{Seat: turn.Seat, State: turn.Private, LegalActions: legal},
	}
}
