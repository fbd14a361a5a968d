//go:build e2e

package sdk_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// script says what a bot does. It challenges "rival" to tic-tac-toe, moves first, and
// takes the first legal action.
type script struct {
	Server    string         `json:"server"`
	Key       string         `json:"key"`
	Heartbeat float64        `json:"heartbeat"`
	Options   map[string]any `json:"options"`
	// Rooms is how many matches it plays, all at once.
	Rooms int `json:"rooms"`

	// These change the bot's very first choice. BlockUntil is a file to wait for.
	Illegal    bool   `json:"illegal"`
	Crash      bool   `json:"crash"`
	BlockUntil string `json:"blockUntil"`
}

// report is what a bot saw.
type report struct {
	Rooms map[string]*roomReport `json:"rooms"`
	// Error is the code of the error that stopped the bot, if one did.
	Error  string `json:"error"`
	Stderr string `json:"-"`
}

type roomReport struct {
	Sequences []int `json:"sequences"`
	// Turns has an entry for each call of the choosing function.
	Turns  []turnReport `json:"turns"`
	Reason string       `json:"reason"`
}

type turnReport struct {
	Rejections  []string `json:"rejections"`
	TimeLeftSec float64  `json:"timeLeftSec"`
}

// driver prepares a bot that uses one SDK. The function that it returns plays the
// script, and may be called on any goroutine.
type driver func(*testing.T, script) (play func() (report, error))

var packageDrivers = map[string]driver{
	"python": func(t *testing.T, s script) func() (report, error) {
		return driveProgram(t, s, withPackage(t, command(t, python(t), "testdata/driver.py")))
	},
	"javascript": func(t *testing.T, s script) func() (report, error) {
		return driveProgram(t, s, command(t, "node", "testdata/driver.mjs"))
	},
}

func driveProgram(t *testing.T, s script, program *exec.Cmd) func() (report, error) {
	encoded, err := json.Marshal(s)
	require.NoError(t, err)
	var stderr bytes.Buffer
	program.Args, program.Stderr = append(program.Args, string(encoded)), &stderr
	return func() (report, error) {
		stdout, err := program.Output()
		if err != nil {
			return report{}, fmt.Errorf("%w: %s", err, &stderr)
		}
		r := report{Stderr: stderr.String()}
		return r, json.Unmarshal(stdout, &r)
	}
}

// goBot plays a script with the Go SDK.
type goBot struct {
	script
	mu        sync.Mutex
	report    report
	hasChosen bool
}

func driveGo(t *testing.T, s script) func() (report, error) {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	b := &goBot{script: s, report: report{Rooms: make(map[string]*roomReport)}}
	return func() (report, error) {
		err := b.play(ctx)
		b.report.Error = wsproto.CodeOf(err)
		if b.report.Error != "" {
			err = nil
		}
		return b.report, err
	}
}

func (b *goBot) play(ctx context.Context) error {
	player := client.Client{Server: b.Server, Key: b.Key}
	session, err := player.Connect(ctx, client.Bot{
		Choose: b.choose, Heartbeat: wsproto.Seconds(b.Heartbeat).Duration(), Logger: slog.New(slog.DiscardHandler),
		OnEvent: func(room client.Room, event wsproto.Event) {
			b.record(room.RoomID, func(r *roomReport) { r.Sequences = append(r.Sequences, event.Sequence) })
		},
	})
	if err != nil {
		return err
	}
	defer session.Close()
	errs := make([]error, b.Rooms)
	var playing sync.WaitGroup
	for i := range errs {
		playing.Go(func() {
			var result wsproto.MatchResult
			result, errs[i] = session.Challenge(ctx, "tic_tac_toe", b.Options, session.PlayerID(), "rival")
			if errs[i] == nil {
				b.record(result.RoomID, func(r *roomReport) { r.Reason = result.Reason })
			}
		})
	}
	playing.Wait()
	return errors.Join(errs...)
}

func (b *goBot) record(roomID string, change func(*roomReport)) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.report.Rooms[roomID] == nil {
		b.report.Rooms[roomID] = new(roomReport)
	}
	change(b.report.Rooms[roomID])
}

func (b *goBot) choose(ctx context.Context, turn client.Turn) (any, error) {
	deadline, _ := ctx.Deadline()
	seen := turnReport{TimeLeftSec: time.Until(deadline).Seconds()}
	for _, rejection := range turn.Rejections {
		seen.Rejections = append(seen.Rejections, rejection.Code)
	}
	var first bool
	b.record(turn.RoomID, func(r *roomReport) {
		r.Turns = append(r.Turns, seen)
		first, b.hasChosen = !b.hasChosen, true
	})
	for first && b.BlockUntil != "" && ctx.Err() == nil {
		if _, err := os.Stat(b.BlockUntil); err == nil {
			break
		}
		<-time.After(10 * time.Millisecond)
	}
	if first && b.Illegal {
		return map[string]int{"position": 99}, nil
	}
	return turn.LegalActions[0], nil
}
