package bot

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync/atomic"
	"time"
	"unicode/utf8"

	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

const (
	// maxRejections is how often a program may break the rules in one turn.
	maxRejections = 3
	// hintAfter is when a program that has never answered earns a word of advice.
	hintAfter = 3 * time.Second

	flushAdvice = "it must read one line, print one line and flush its output (in Python: print(…, flush=True))"
)

// execBot is a program that reads a turn and prints an action, each as one line of JSON.
type execBot struct {
	program
	// works is set once any of its processes has answered.
	works atomic.Bool
}

func openExec(ctx context.Context, command string, config Config) (Bot, error) {
	b := new(execBot)
	return b, b.open(ctx, command, config.Stderr)
}

func (b *execBot) Sit(int, *rand.Rand) Player { return &execPlayer{b, lease{program: &b.program}} }

type execPlayer struct {
	bot *execBot
	lease
}

// execTurn is the line that a program reads.
type execTurn struct {
	client.Turn
	TimeLeftSec wsproto.Seconds `json:"timeLeftSec"`
}

func (p *execPlayer) Observe(event wsproto.Event) {
	if event.Type == wsproto.TypeMatchResult {
		p.release()
	}
}

func (p *execPlayer) Choose(ctx context.Context, turn client.Turn) (json.RawMessage, error) {
	if n := len(turn.Rejections); n >= maxRejections {
		last := turn.Rejections[n-1]
		return nil, p.bot.fault(fmt.Errorf("had %d actions rejected in one turn, the last with %s: %s", n, last.Code, last.Message))
	}
	if ctx.Err() != nil {
		return nil, nil
	}
	line, err := p.ask(ctx, turn)
	if errors.Is(err, errEnded) && p.process.answered {
		// A program may play one turn and end.
		p.program.discard(p.process)
		p.process = nil
		line, err = p.ask(ctx, turn)
	}
	switch {
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, context.Canceled):
		return nil, p.giveUp(ctx, p.explainSilence(ctx))
	case err != nil:
		return nil, p.giveUp(ctx, err)
	case !strings.HasPrefix(line, "{") || !json.Valid([]byte(line)) || !utf8.ValidString(line):
		return nil, p.giveUp(ctx, notAnAction(line, turn))
	}
	p.process.answered = true
	p.bot.works.Store(true)
	return json.RawMessage(line), nil
}

func (p *execPlayer) ask(ctx context.Context, turn client.Turn) (string, error) {
	if _, err := p.acquire(ctx); err != nil {
		return "", err
	}
	if p.process.answered {
		if extra := p.process.unasked(); extra != "" {
			return "", fmt.Errorf("printed %.200q after its action; print one line for each turn, and all else to standard error", extra)
		}
	}
	if !p.bot.works.Load() {
		hint := time.AfterFunc(hintAfter, func() { p.bot.warn("has not answered yet; %s", flushAdvice) })
		defer hint.Stop()
	}
	deadline, _ := ctx.Deadline()
	question, err := json.Marshal(execTurn{turn, wsproto.SecondsOf(max(0, time.Until(deadline)))})
	if err != nil {
		return "", err
	}
	p.process.send(ctx, string(question))
	return p.process.read(ctx)
}

// explainSilence tells a program that holds its answer back from one that has
// none, by ending its input. One that has answered before was only slow.
func (p *execPlayer) explainSilence(ctx context.Context) error {
	switch {
	case !timedOut(ctx) || p.bot.works.Load():
		return ctx.Err()
	case p.process.lastWords() != "":
		return errors.New("answered only after the deadline, once its input was closed, so it probably buffers its output; " + flushAdvice)
	default:
		return errors.New("hangs: it printed nothing before the deadline; " + flushAdvice)
	}
}

func notAnAction(line string, turn client.Turn) error {
	example := ""
	if len(turn.LegalActions) > 0 {
		example = ", such as " + string(turn.LegalActions[0])
	}
	return fmt.Errorf("printed %.200q, which is no action; print one JSON object on one line%s, and all else to standard error", line, example)
}
