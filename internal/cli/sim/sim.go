// Package sim runs games for another program, which sends requests as lines of JSON.
// The games follow the same rules and options as in a room, but have no clocks, no
// log and no server. docs/sdk.md describes the requests.
package sim

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// The codes of refusals that only a simulator gives.
const (
	codeEnvNotFound    = "ENV_NOT_FOUND"
	codeEnvLimit       = "ENV_LIMIT"
	codeGameFailed     = "GAME_FAILED"
	codeCannotSimulate = "CANNOT_SIMULATE"
)

const (
	maxLineBytes = 64 << 20
	maxJSONDepth = 100
	// maxEnvs stops a program that never drops an env before it takes all memory.
	maxEnvs = 1_000_000
)

var byteOrderMark = []byte("\ufeff")

// Simulator holds the envs of one program. It is not safe for concurrent use.
type Simulator struct {
	// hub never has a room. It finds games and reads options, so that both work
	// exactly as on a server.
	hub     *room.Hub
	envs    map[int64]*env
	maxEnvs int
	// random remembers which games use randomness. The key is [rules].key.
	random map[string]bool
}

// New returns a simulator of these games, with no envs.
func New(games *engine.Registry) *Simulator {
	return &Simulator{
		hub:  room.NewHub(room.Config{Games: games}),
		envs: make(map[int64]*env), maxEnvs: maxEnvs, random: make(map[string]bool),
	}
}

// Serve writes one line for each line of input that is not blank, until the input
// ends. A bad request is answered with its error, and does not end Serve.
func (s *Simulator) Serve(input io.Reader, output io.Writer) error {
	lines := bufio.NewScanner(input)
	lines.Buffer(nil, maxLineBytes)
	encoder := json.NewEncoder(output)
	encoder.SetEscapeHTML(false)
	for lines.Scan() {
		line := bytes.TrimSpace(bytes.TrimPrefix(lines.Bytes(), byteOrderMark))
		if len(line) == 0 {
			continue
		}
		if err := encoder.Encode(s.answerLine(line)); err != nil {
			return fmt.Errorf("writing an answer: %w", err)
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("a line of input has over %d MiB; send smaller batches", maxLineBytes>>20)
	}
	if err := lines.Err(); err != nil {
		return fmt.Errorf("reading requests: %w", err)
	}
	return nil
}

// answerLine answers a request, or each of a batch. A refusal does not stop the batch.
func (s *Simulator) answerLine(line []byte) any {
	if line[0] != '[' {
		return s.answer(line)
	}
	var batch []json.RawMessage
	if err := json.Unmarshal(line, &batch); err != nil {
		return refusalOf(wsproto.Errorf(wsproto.CodeMalformed, "the batch is not valid JSON: %v", err))
	}
	answers := make([]any, len(batch))
	for i, data := range batch {
		answers[i] = s.answer(data)
	}
	return answers
}

func (s *Simulator) answer(data []byte) any {
	var r request
	if err := decode.Object(data, &r, maxJSONDepth); err != nil {
		return refusalOf(err)
	}
	answer, err := s.do(&r)
	if err != nil {
		return refusalOf(err)
	}
	return answer
}

type refusal struct {
	Error *wsproto.Error `json:"error"`
}

// refusalOf gives every error a code. One that has none came from a game's own code.
func refusalOf(err error) refusal {
	if coded, ok := errors.AsType[*wsproto.Error](err); ok {
		return refusal{coded}
	}
	if rejection, ok := errors.AsType[*engine.Rejection](err); ok {
		return refusal{&wsproto.Error{Code: rejection.Code, Message: rejection.Message}}
	}
	return refusal{wsproto.Errorf(codeGameFailed, "the game failed: %v", err)}
}
