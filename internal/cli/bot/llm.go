package bot

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"strings"
	"text/template"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/cli/bot/chat"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

const (
	// MaxLLMRetries leaves the fallback a move among the ten that a room rejects in a turn.
	MaxLLMRetries = 8
	// A model is not asked with less time than minAskTime, nor waited for beyond maxAskTime.
	minAskTime = 200 * time.Millisecond
	maxAskTime = 10 * time.Minute
	// maxFallbackTime is the most of a turn that is kept for the fallback and its move.
	maxFallbackTime = 2 * time.Second
	// clockShares is the number of moves among which what is left of a clock is shared.
	clockShares = 10
	// standingsWait bounds the fetch of a league's standings.
	standingsWait = 3 * time.Second
)

// LLMConfig is what only a language model is told.
type LLMConfig struct {
	// URL is that of an OpenAI-compatible server, and KeyVariable names the environment
	// variable that has its key.
	URL, KeyVariable string
	// PromptFile, if set, replaces the template of the prompt.
	PromptFile string
	HideLegal  bool
	// Retries is how often a bad answer is asked for again in one turn.
	Retries int
	// MaxTokens limits each reply.
	MaxTokens int
	// Fallback plays when the model does not: "strong", "random" or "none".
	Fallback string
	// Ledger is shared by all the models of a run.
	Ledger *Ledger

	// Server, if set, puts the game into words. It is for a game that is not at hand.
	Server *client.Client
	// League, if set, fetches the league that the bot is playing.
	League func(context.Context) (*league.Report, error)

	transport http.RoundTripper // for tests
}

// llmBot is a language model behind an OpenAI-compatible endpoint.
type llmBot struct {
	runner *Runner
	LLMConfig
	chat   *chat.Client
	prompt *template.Template
	// fallbacks are tried in order.
	fallbacks []named[brain]
}

type named[T any] struct {
	name  string
	value T
}

func openLLM(runner *Runner, model string) (brain, error) {
	b := &llmBot{runner: runner, LLMConfig: runner.config.LLM}
	switch {
	case strings.TrimSpace(model) == "":
		return nil, errors.New("the model's name is empty")
	case b.URL == "":
		return nil, errors.New("say where the model is with --llm-url, such as http://127.0.0.1:11434/v1; there is no default")
	}
	var err error
	b.chat, err = chat.New(b.URL, strings.TrimSpace(model), os.Getenv(b.KeyVariable), b.transport)
	if err != nil {
		return nil, err
	}
	b.prompt, err = loadPrompt(b.PromptFile)
	if err != nil {
		return nil, fmt.Errorf("--llm-prompt: %w", err)
	}
	if strong, err := strongest(runner.config.Game); err == nil && b.Fallback == "strong" {
		b.fallbacks = append(b.fallbacks, named[brain]{"strong", strong})
	}
	if b.Fallback != "none" {
		b.fallbacks = append(b.fallbacks, named[brain]{"random", strategy(engine.Random)})
	}
	runner.maxRejections = MaxLLMRetries + 2 // it counts its own bad answers
	return b, nil
}

func (b *llmBot) close() { b.chat.Close() }

func (b *llmBot) count(change func(*Usage)) { b.Ledger.update(b.runner.config.Name, change) }

func (b *llmBot) sit(seat int, random *rand.Rand) player {
	p := &llmPlayer{bot: b, words: wording{runner: b.runner}}
	for _, fallback := range b.fallbacks {
		p.fallbacks = append(p.fallbacks, named[player]{fallback.name, fallback.value.sit(seat, random)})
	}
	return p
}

type llmPlayer struct {
	inProcess
	bot       *llmBot
	words     wording
	fallbacks []named[player]
	league    *league.Report // nil outside a league
	talk      conversation
}

// conversation is what has been said in one turn. It outlives a call of choose, because
// only the room can say that a move is illegal.
type conversation struct {
	turn     int
	messages []chat.Message
	// deadline is when to stop asking.
	deadline time.Time
	// bad counts the bad answers.
	bad int
	// fellBack counts the fallbacks that have been tried, and failure is why.
	fellBack int
	failure  error
}

func (p *llmPlayer) prepare(ctx context.Context) error {
	if p.bot.League == nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, standingsWait)
	defer cancel()
	report, err := p.bot.League(ctx)
	if err != nil {
		p.bot.runner.warnOnce("plays without the league's standings: %v", err)
		return nil
	}
	p.league = report
	return nil
}

func (p *llmPlayer) observe(event wsproto.Event) {
	if event.Type == wsproto.TypeRoomCreated && payloadOf[wsproto.RoomCreated](event).Source != wsproto.SourceLeague {
		p.league = nil
	}
	p.words.observe(event)
	for _, fallback := range p.fallbacks {
		fallback.value.observe(event)
	}
}

func (p *llmPlayer) choose(ctx context.Context, turn client.Turn) (Move, error) {
	if len(turn.Rejections) == 0 || p.talk.turn != turn.Number {
		deadline, _ := ctx.Deadline()
		p.talk = conversation{turn: turn.Number, deadline: time.Now().Add(askTime(turn, time.Until(deadline)))}
		p.bot.count(func(u *Usage) { u.Turns++ })
	}
	if p.talk.failure == nil {
		asking, cancel := context.WithDeadline(ctx, p.talk.deadline)
		defer cancel()
		move, err := p.askModel(asking, turn)
		if err == nil {
			return move, nil
		}
		if ctx.Err() != nil && !timedOut(ctx) {
			return Move{}, ctx.Err()
		}
		p.talk.failure = err
	}
	return p.fallBack(ctx, turn)
}

// askTime is how much of the time that is left the model may take.
func askTime(turn client.Turn, left time.Duration) time.Duration {
	allowed := min(left-min(left/4, maxFallbackTime), maxAskTime)
	if clock := turn.Options.Clock; clock != nil {
		return min(allowed, left/clockShares+clock.IncrementSec.Duration())
	}
	return allowed
}

var (
	errTimeIsShort = errors.New("too little time was left to ask the model")
	errBudgetSpent = errors.New("the token budget is spent")
)

// askModel asks until the model names a move, or has given too many bad answers.
func (p *llmPlayer) askModel(ctx context.Context, turn client.Turn) (Move, error) {
	b, talk := p.bot, &p.talk
	position := p.words.describe(ctx, turn)
	var bad *badAnswer
	if talk.messages == nil {
		prompt, err := p.writePrompt(position, turn)
		if err != nil {
			return Move{}, err
		}
		talk.messages = []chat.Message{{Role: "user", Content: prompt}}
	} else {
		bad = &badAnswer{illegalAnswer, turn.Rejections[len(turn.Rejections)-1].Message}
	}
	for {
		if bad != nil {
			talk.bad++
			b.count(func(u *Usage) { u.Problems[bad.kind]++ })
			if talk.bad > b.Retries {
				return Move{}, bad
			}
			talk.messages = append(talk.messages, chat.Message{Role: "user", Content: bad.complaint()})
		}
		reply, err := p.complete(ctx, bad != nil)
		if err != nil {
			return Move{}, err
		}
		// Some servers refuse a message that is empty, or two in a row from the user.
		talk.messages = append(talk.messages, chat.Message{Role: "assistant", Content: cmp.Or(clipNote(reply.Text), "(no answer)")})
		var action json.RawMessage
		action, bad = readAnswer(reply, position.legal, func(text string) (json.RawMessage, error) { return p.words.parse(ctx, turn, text) })
		strict := turn.Options.IllegalMove == wsproto.IllegalMoveForfeit
		if bad == nil && strict && len(position.legal) > 0 && !isListed(action, position.legal) {
			// The list may be incomplete, but here asking the room would cost the match.
			bad = &badAnswer{illegalAnswer, "it is not among the legal moves"}
		}
		if bad == nil {
			return Move{Action: action, Note: strings.TrimSpace(reply.Text + "\n\n" + reply.Reasoning)}, nil
		}
	}
}

// complete sends the conversation, if time and the budget allow.
func (p *llmPlayer) complete(ctx context.Context, isRetry bool) (chat.Reply, error) {
	b := p.bot
	maxTokens := min(b.MaxTokens, b.Ledger.remaining())
	switch {
	case maxTokens <= 0:
		return chat.Reply{}, errBudgetSpent
	case time.Until(p.talk.deadline) < minAskTime:
		return chat.Reply{}, errTimeIsShort
	case isRetry:
		b.count(func(u *Usage) { u.Retries++ })
	}
	reply, err := b.chat.Complete(ctx, p.talk.messages, maxTokens, func(failure *chat.Error) {
		b.count(func(u *Usage) {
			u.Retries++
			u.Problems[problemOf(failure)]++
		})
	})
	b.count(func(u *Usage) {
		u.PromptTokens += reply.PromptTokens
		u.CompletionTokens += reply.CompletionTokens
		if err != nil && !errors.Is(ctx.Err(), context.Canceled) {
			u.Problems[problemOf(err)]++
		}
	})
	return reply, err
}

// problemOf names a failed request in a summary.
func problemOf(err error) string {
	failure, ok := errors.AsType[*chat.Error](err)
	switch {
	case !ok:
		return "silence"
	case failure.Status == 0:
		return "unreachable"
	case failure.Status == http.StatusOK:
		return "no completion"
	}
	return fmt.Sprint("HTTP ", failure.Status)
}

// fallBack has the next strategy play in the model's place, or gives up the match.
func (p *llmPlayer) fallBack(ctx context.Context, turn client.Turn) (Move, error) {
	runner, talk := p.bot.runner, &p.talk
	detail := ""
	if refusal, ok := errors.AsType[*chat.Error](talk.failure); ok {
		detail = ": " + refusal.Detail
		advice := p.bot.chat.Diagnose(refusal, p.bot.KeyVariable)
		if advice != "" && (runner.config.Trial || runner.config.Compared) {
			fault := faultf(Unavailable, "cannot be asked: %v", refusal)
			fault.private, fault.Fatal = detail+"; "+advice, true
			return Move{}, fault
		}
	}
	for talk.fellBack < len(p.fallbacks) {
		fallback := p.fallbacks[talk.fellBack]
		talk.fellBack++
		if talk.fellBack == 1 {
			p.bot.count(func(u *Usage) { u.Fallbacks++ })
			topic, _, _ := strings.Cut(talk.failure.Error(), ":")
			runner.warnOnceOf(topic, "falls back to %s: %v%s", fallback.name, talk.failure, detail)
		}
		if move, err := fallback.value.choose(ctx, turn); err == nil && move.Action != nil {
			move.Note = fmt.Sprintf("Fallback: the %s strategy played this move, because %v.", fallback.name, talk.failure)
			return move, nil
		}
	}
	fault := faultf(kindOfFailure(talk.failure), "forfeits: %v", talk.failure)
	fault.resigns, fault.expected, fault.private = true, true, detail
	// Every later match would be forfeited too, and would say nothing about the model.
	fault.Fatal = errors.Is(talk.failure, errBudgetSpent)
	return Move{}, fault
}

func kindOfFailure(err error) FaultKind {
	if _, ok := errors.AsType[*badAnswer](err); ok {
		return Illegal
	}
	if errors.Is(err, chat.ErrNoTime) || errors.Is(err, errTimeIsShort) {
		return Timeout
	}
	return Unavailable
}
