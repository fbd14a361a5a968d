package wasm

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/validate"
	"github.com/parlor/parlor/internal/game/wasm/abi"
)

// repliesPerMatch is how many replies of the largest size a match may publish in
// all. A room holds its events in memory, so a match that never ends must not
// fill it.
const repliesPerMatch = 256

// match holds the plugin's last reply, and answers from it until the next input.
type match struct {
	game      *game
	seats     int
	position  abi.Position
	status    engine.Status
	published int // bytes
}

// dump is a match as JSON.
type dump struct {
	Seats int             `json:"seats"`
	State json.RawMessage `json:"state"`
}

func (g *game) newMatch(seats int) (*match, error) {
	if seats < g.info.MinSeats || seats > g.info.MaxSeats {
		return nil, fmt.Errorf("%s cannot be played by %d", g.info.ID, seats)
	}
	return &match{game: g, seats: seats}, nil
}

func (m *match) Status() engine.Status { return m.status }

func (m *match) Dump() ([]byte, error) { return json.Marshal(dump{m.seats, m.position.State}) }

func (m *match) View(viewer int) (json.RawMessage, error) {
	if m.game.info.Secrets && viewer != engine.Spectator {
		return m.position.SeatViews[viewer], nil
	}
	return m.position.View, nil
}

func (m *match) Legal(seat int) (json.RawMessage, error) {
	if i := slices.Index(m.status.Turn.Seats, seat); i >= 0 {
		return m.position.Legal[i], nil
	}
	return json.RawMessage("[]"), nil
}

func (m *match) Disguise(viewer int, seed engine.Seed) error {
	if !m.game.info.Secrets {
		return nil
	}
	_, err := m.advance(abi.Request{Op: abi.OpDisguise, Viewer: &viewer, Seed: &seed})
	return err
}

func (m *match) Apply(input engine.Input) (engine.Outcome, error) {
	if m.status.Result != nil {
		return engine.Outcome{}, errors.New("the match is over")
	}
	if input.Kind == engine.InputAction {
		if !json.Valid(input.Action) {
			return engine.Outcome{}, engine.Reject(engine.CodeInvalid, "an action is a JSON object")
		}
		// A request holds the action two levels down, which must not take it past the parser's limit.
		if !json.Valid(slices.Concat([]byte("[["), input.Action, []byte("]]"))) {
			return engine.Outcome{}, engine.Reject(engine.CodeInvalid, "the action is nested too deep")
		}
		// Replace invalid UTF-8 byte by byte, as encoding/json does. Otherwise a player could
		// abort the match by sending bytes that the plugin's parser refuses.
		input.Action = bytes.Map(func(r rune) rune { return r }, input.Action)
	}
	return m.advance(abi.Request{Op: abi.OpApply, Input: &input})
}

// advance makes a call about the match, and adopts the reply if it is valid.
func (m *match) advance(request abi.Request) (outcome engine.Outcome, err error) {
	request.Seats, request.State = m.seats, m.position.State
	var rejection *engine.Rejection
	err = m.game.ask(request, func(reply *abi.Reply) error {
		rejection = reply.Rejection
		if rejection == nil {
			outcome = reply.Outcome
			return m.adopt(reply, request.Input)
		}
		isAction := request.Input != nil && request.Input.Kind == engine.InputAction
		isBadOption := request.Op == abi.OpStart && rejection.Code == engine.CodeOptionInvalid
		if !isAction && !isBadOption {
			return errors.New("it rejected what was no action")
		}
		return validate.Name("the code of a rejection", rejection.Code)
	})
	switch {
	case err != nil:
		return engine.Outcome{}, fmt.Errorf("%v: %w", m.game, err)
	case rejection != nil:
		return engine.Outcome{}, rejection
	}
	return outcome, nil
}

func (m *match) adopt(reply *abi.Reply, input *engine.Input) error {
	published := m.published + dropNulls(reply)
	if limit := int64(m.game.limits.ReplyBytes) * repliesPerMatch; int64(published) > limit {
		return fmt.Errorf("the match has published more than the limit of %d bytes", limit)
	}
	status := statusOf(reply.Position, m.game.info.Sides, m.seats)
	if err := cmp.Or(validate.Status(status, m.seats), validate.Events(reply.Events, m.seats), m.checkPosition(reply.Position)); err != nil {
		return err
	}
	if input != nil {
		if err := validate.Answer(m.status, *input, reply.Outcome, status); err != nil {
			return err
		}
		if len(reply.Events) == 0 && !reply.NewTurn && status.Result == nil {
			return nil // keep the old state: the room does not log an input without events, so a replay would skip it
		}
	}
	m.position, m.status, m.published = reply.Position, status, published
	return nil
}

// dropNulls removes the optional objects that are null, and returns the number of
// bytes that the reply publishes.
func dropNulls(reply *abi.Reply) (size int) {
	count := func(objects ...*json.RawMessage) {
		for _, object := range objects {
			if string(*object) == "null" {
				*object = nil
			}
			size += len(*object)
		}
	}
	count(&reply.View)
	for seat := range reply.SeatViews {
		count(&reply.SeatViews[seat])
	}
	if result := reply.Result; result != nil {
		count(&result.Extra, &result.Fields)
	}
	for _, event := range reply.Events {
		if move := event.Move; move != nil {
			count(&move.Action, &move.Shown, &move.Fields)
		}
		if notice := event.Notice; notice != nil {
			count(&notice.Public)
			for seat := range notice.Private {
				count(&notice.Private[seat])
			}
		}
	}
	return size
}

func statusOf(position abi.Position, sides []engine.Side, seats int) engine.Status {
	status := engine.Status{Turn: position.Turn, Sides: position.Sides}
	if len(status.Sides) == 0 && len(sides) > 0 {
		status.Sides = sides[:seats]
	}
	r := position.Result
	if r == nil {
		status.Turn.Phase = cmp.Or(status.Turn.Phase, "move")
		return status
	}
	status.Result = &r.Result
	if r.Extra != nil {
		status.Result.Extra = r.Extra
	}
	if r.Fields != nil {
		status.Result.Fields = r.Fields
	}
	return status
}

func (m *match) checkPosition(position abi.Position) error {
	seatViews := 0
	if m.game.info.Secrets {
		seatViews = m.seats
	}
	switch {
	case position.State == nil:
		return errors.New("its reply has no state")
	case len(position.SeatViews) != seatViews:
		return fmt.Errorf("its reply has %d seat views and needs %d", len(position.SeatViews), seatViews)
	case len(position.Legal) != len(position.Turn.Seats):
		return fmt.Errorf("its reply has %d lists of legal actions for %d seats on turn", len(position.Legal), len(position.Turn.Seats))
	}
	err := validate.Object("a view", position.View)
	for _, view := range position.SeatViews {
		err = cmp.Or(err, validate.Object("a seat's view", view))
	}
	for _, legal := range position.Legal {
		err = cmp.Or(err, validate.Actions(legal))
	}
	return err
}
