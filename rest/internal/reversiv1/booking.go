package reversiv1

import (
	"cmp"
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/parlor/parlor/internal/compat/reversiclub"
	"github.com/parlor/parlor/wsproto"
)

const (
	defaultMoveSec, minMoveSec, maxMoveSec = 10, 3, 120

	// pastGrace is how far behind a client's clock may be when it books for now.
	pastGrace = time.Minute
	maxAhead  = 365 * 24 * time.Hour
)

// field is a value as a person might type it, rid of spaces and of full-width forms.
// Anything that is no string, such as a number, keeps its JSON as its text.
type field string

func (f *field) UnmarshalJSON(data []byte) error {
	var text string
	if err := json.Unmarshal(data, &text); err != nil {
		text = string(data)
	}
	*f = field(strings.TrimSpace(norm.NFKC.String(text)))
	return nil
}

// oneOf returns the choice that the field names, or the first if it is empty.
func (f field) oneOf(name string, choices ...string) (string, error) {
	choice := cmp.Or(strings.ToLower(string(f)), choices[0])
	if !slices.Contains(choices, choice) {
		return "", badRequest("%s must be one of %s, not %.40q", name, strings.Join(choices, ", "), f)
	}
	return choice, nil
}

type bookingRequest struct {
	Opponent    field `json:"opponent"`
	ScheduledAt field `json:"scheduled_at"`
	MoveSec     field `json:"move_timeout_sec"`
	Color       field `json:"color"`
	Policy      field `json:"illegal_move_policy"`
}

func (a *api) book(c *call) error {
	var request bookingRequest
	if err := a.read(c, &request); err != nil {
		return err
	}
	booking, err := request.booking(a.Location)
	if err != nil {
		return err
	}
	booking.By, booking.Limited = c.caller.Player, c.caller.Limited
	m, err := a.club.Book(c.Context(), booking)
	if wsproto.CodeOf(err) == wsproto.CodePlayerNotFound {
		return badRequest("there is no opponent %.64q; GET %s/users/opponents lists them", booking.Opponent, prefix)
	}
	if err != nil {
		return err
	}
	return c.answer("game", a.game(m, m.Maker))
}

func (r bookingRequest) booking(location *time.Location) (b reversiclub.Booking, err error) {
	b.Opponent = string(r.Opponent)
	if b.Opponent == "" {
		return b, badRequest("opponent is required: the username of the player to invite")
	}
	b.At, err = r.start(location)
	if err != nil {
		return b, err
	}
	b.TurnSec, err = r.turnSec()
	if err != nil {
		return b, err
	}
	b.Color, err = r.Color.oneOf("color", reversiclub.Black, reversiclub.White, "random")
	if err != nil {
		return b, err
	}
	if b.Color == "random" {
		b.Color = [...]string{reversiclub.Black, reversiclub.White}[rand.N(2)]
	}
	b.IllegalMove, err = r.Policy.oneOf("illegal_move_policy", wsproto.IllegalMoveReject, wsproto.IllegalMoveForfeit)
	return b, err
}

func (r bookingRequest) start(location *time.Location) (time.Time, error) {
	at, err := parseTime(string(r.ScheduledAt), location)
	switch now := time.Now(); {
	case err != nil:
		return at, err
	case now.Sub(at) > pastGrace:
		return at, badRequest("scheduled_at %.40q is in the past; the server's time is %s", r.ScheduledAt, now.In(location).Format(time.DateTime+" -07:00"))
	case at.Sub(now) > maxAhead:
		return at, badRequest("scheduled_at %.40q is more than a year from now", r.ScheduledAt)
	case at.Before(now):
		return now, nil
	}
	return at, nil
}

func (r bookingRequest) turnSec() (int, error) {
	if r.MoveSec == "" {
		return defaultMoveSec, nil
	}
	seconds, err := strconv.ParseFloat(string(r.MoveSec), 64)
	if err != nil || seconds != math.Trunc(seconds) || seconds < minMoveSec || seconds > maxMoveSec {
		return 0, badRequest("move_timeout_sec must be a whole number from %d to %d, not %.40q", minMoveSec, maxMoveSec, r.MoveSec)
	}
	return int(seconds), nil
}

func (a *api) accept(c *call, m *reversiclub.Match, seat int) error {
	m, err := a.club.Accept(c.Context(), m, seat, c.caller.Limited)
	if err != nil {
		return err
	}
	return c.answer("game", a.game(m, seat))
}

func (a *api) withdraw(c *call, m *reversiclub.Match, seat int) error {
	m, err := a.club.Withdraw(c.Context(), m, seat)
	if err != nil {
		return err
	}
	return c.answer("game", a.game(m, seat))
}
