package bot

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/parlor/parlor/internal/cli/bot/process"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

const (
	// hintAfter is when a program that has never answered earns a word of advice.
	hintAfter = 3 * time.Second
	// lateAnswerWait is how long a first trial goes on listening after a deadline.
	lateAnswerWait = time.Second
	// resultWait bounds the write of a result to a program that has stopped reading.
	resultWait = time.Second

	flushAdvice = "it must read one line, print one line and flush its output (in Python: print(…, flush=True))"
)

// execBot is a program that reads a turn and prints an action, each as one line of JSON.
type execBot struct{ pool }

func openExec(runner *Runner, command string) (brain, error) {
	b := new(execBot)
	b.greet, b.spec.Keep = b.awaitFirstRead, b.isActionOrNote
	return b, b.open(runner, command)
}

var errNotReading = errors.New("did not read its input")

// awaitFirstRead is the greeting, since a program sends none.
func (*execBot) awaitFirstRead(ctx context.Context, started *instance) error {
	err := started.AwaitReading(ctx)
	if endedCleanly(err) {
		// A program that always plays the same move has no need to read.
		if move, err := readMove(ctx, started, nil); err == nil {
			started.early = string(move.Action)
			return nil
		}
	}
	if err != nil && ctx.Err() != nil {
		return errNotReading
	}
	return err
}

func (b *execBot) isActionOrNote(line process.Line) bool {
	isObject := strings.HasPrefix(line.Text, "{") && (line.Cut || json.Valid([]byte(line.Text)) && utf8.ValidString(line.Text))
	if isObject || strings.HasPrefix(line.Text, "#") {
		return true
	}
	b.runner.warnOnce("printed %.200q, which is no action; such lines are only logged. "+
		"An action is one JSON object on one line (in Python: json.dumps(action)), and a note starts with #", line.Text)
	return false
}

func (b *execBot) sit(seat int, _ *rand.Rand) player {
	return &execPlayer{lease: lease{pool: &b.pool}, journal: journal{seat: seat}}
}

type execPlayer struct {
	lease
	journal journal
}

func (p *execPlayer) prepare(ctx context.Context) error {
	return p.prepareWith(ctx, func(ctx context.Context) error {
		// A program may take its time over the last result, as when it learns from it.
		if p.pool.runner.config.Results {
			err := p.held.AwaitReading(ctx)
			if err != nil && ctx.Err() != nil {
				return errNotReading
			}
			if err != nil {
				return err
			}
		}
		p.held.Waiting() // what it printed after its last match is not meant for this one
		p.held.used = false
		return nil
	})
}

func (p *execPlayer) observe(event wsproto.Event) {
	p.journal.add(event)
	wantsResult := event.Type == wsproto.TypeMatchResult && p.pool.runner.config.Results
	if wantsResult && p.held != nil && p.held.isReady() && p.held.err == nil {
		ctx, cancel := context.WithTimeout(context.Background(), resultWait)
		defer cancel()
		p.held.used = true
		p.held.Send(ctx, p.journal.resultLine(event))
	}
}

func (p *execPlayer) choose(ctx context.Context, turn client.Turn) (Move, error) {
	if err := p.await(ctx); err != nil {
		return Move{}, err
	}
	began := time.Now()
	move, err := p.ask(ctx, turn)
	if endedCleanly(err) && p.held.answered {
		// A program may play one turn and end.
		p.restart()
		return p.choose(ctx, turn)
	}
	switch {
	case err == nil:
		p.held.answered = true
		p.pool.successorOf(p.held)
		p.journal.markTold()
		return move, nil
	case timedOut(ctx):
		return Move{}, p.explainSilence(time.Since(began))
	case ctx.Err() != nil:
		p.restart() // its late answer would be taken for the next turn's
		return Move{}, ctx.Err()
	}
	return Move{}, asFault(err, Crash)
}

func (p *execPlayer) ask(ctx context.Context, turn client.Turn) (Move, error) {
	runner, program := p.pool.runner, p.held
	program.used = true
	if program.early != "" && !program.answered {
		return Move{Action: json.RawMessage(program.early)}, nil
	}
	var notes []process.Line
	for _, line := range program.Waiting() {
		if strings.HasPrefix(line.Text, "#") {
			notes = append(notes, line)
			continue
		}
		runner.warnOnce("printed %.200q when it had no turn; print one action for each turn", line.Text)
		program.Logf("%s", line.Text)
	}
	if !runner.proven.Load() {
		hint := time.AfterFunc(hintAfter, func() { runner.warnOnce("has not answered yet; %s", flushAdvice) })
		defer hint.Stop()
	}
	deadline, _ := ctx.Deadline()
	question, err := p.journal.turnLine(turn, time.Until(deadline), !program.answered)
	if err != nil {
		return Move{}, fmt.Errorf("cannot be told its turn: %w", err)
	}
	program.Send(ctx, question)
	return readMove(ctx, program, notes)
}

// readMove reads up to an action. Notes are those that came before the turn.
func readMove(ctx context.Context, program *instance, notes []process.Line) (Move, error) {
	var move Move
	for _, line := range notes {
		move.addNote(line.Text)
	}
	for {
		line, err := program.Read(ctx)
		switch {
		case err != nil:
			return Move{}, err
		case strings.HasPrefix(line.Text, "#"):
			move.addNote(line.Text)
		case line.Cut:
			return Move{}, faultf(Illegal, "printed a line of over %d KiB", process.MaxLineBytes>>10)
		default:
			move.Action = json.RawMessage(line.Text)
			return move, nil
		}
	}
}

var evalLine = regexp.MustCompile(`^eval[\s:=]+(\S+)$`)

// addNote takes a line that starts with #. One like "# eval 0.5" is the evaluation.
func (m *Move) addNote(line string) {
	text := strings.TrimPrefix(line[1:], " ")
	if match := evalLine.FindStringSubmatch(text); match != nil {
		eval, err := strconv.ParseFloat(match[1], 64)
		if err == nil && !math.IsNaN(eval) && !math.IsInf(eval, 0) {
			m.Eval = &eval
			return
		}
	}
	switch {
	case m.Note == "":
		m.Note = text
	case len(m.Note) <= wsproto.MaxNoteBytes:
		m.Note += "\n" + text
	}
}

// explainSilence describes a missed deadline. A first trial is about to stop, so there
// is time to find out more: whether the answer comes late, or only when the program's
// input ends.
func (p *execPlayer) explainSilence(waited time.Duration) *Fault {
	missed := missedDeadline(waited)
	strayNote := ""
	if stray := p.held.Stray(); stray != "" {
		strayNote = fmt.Sprintf("; it last printed %.60q, which is not a JSON object", stray)
	}
	if !p.pool.runner.inTrial() {
		missed.What += strayNote
		return missed
	}
	answers := func() bool {
		ctx, cancel := context.WithTimeout(context.Background(), lateAnswerWait)
		defer cancel()
		_, err := readMove(ctx, p.held, nil)
		return err == nil
	}
	if answers() {
		missed.What += "; its answer came after the deadline"
		return missed
	}
	p.held.Stop()
	if answers() {
		// That took time, so the answer may have been on its way in any case.
		missed.What += ", but did later, once its input was closed: it is slow, or buffers its output; " + flushAdvice
		return missed
	}
	missed.What += ": it hangs, is slow, or prints no action" + cmp.Or(strayNote, "; "+flushAdvice)
	return missed
}

func missedDeadline(waited time.Duration) *Fault {
	return faultf(Timeout, "did not answer before the deadline (%v)", waited.Round(10*time.Millisecond))
}
