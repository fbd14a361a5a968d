package app_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/doudizhu"
	"github.com/parlor/parlor/engine/evenodd"
	"github.com/parlor/parlor/engine/holdem"
	"github.com/parlor/parlor/engine/rps"
	"github.com/parlor/parlor/engine/xianqi"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

// received is the text that one viewer got, by transport.
type received map[string]string

var allWays = []string{"catch-up", "errors", "events", "lobby", "page", "room", "socket", "stream"}

// witness is a player or a spectator who reads a room in every way there is.
type witness struct {
	*parlortest.Client
	room      parlortest.Room
	subscribe parlortest.Object
	socket    *parlortest.Socket
	stream    *parlortest.Stream
	streamed  int
}

// newWitnesses returns a witness for each seat, and last a spectator.
func newWitnesses(server *parlortest.Server, room parlortest.Room) (witnesses []*witness) {
	for _, client := range append(slices.Clone(room.Players), server.Stranger()) {
		frameType, path := "join_room", "/ws"
		if client.ID == "" {
			frameType, path = "watch_room", "/ws/watch"
		}
		w := &witness{client, room, room.Frame(frameType, "sinceSeq", 0), client.DialPath(path), client.Stream(room.Path("/events")), 0}
		w.socket.Send(w.subscribe)
		w.socket.Pending()
		witnesses = append(witnesses, w)
	}
	return witnesses
}

// sendInvalid sends an action that no game takes, with the seat's own secrets in it.
func (w *witness) sendInvalid(secrets any) string {
	answer := w.Post(w.room.Path("/actions"), object{"action": object{"type": "none", "action_idx": 99, "note": secrets}})
	w.socket.Send(w.room.Frame("play_action", "action", object{}, "turn", 1))
	return string(answer.Body)
}

// readNew returns what has arrived since the last call.
func (w *witness) readNew() received {
	parlortest.Advance(0)
	room := w.Get(w.room.Path("")).Want(http.StatusOK)
	s := received{"room": string(room), "socket": fmt.Sprint(w.socket.Pending())}
	for w.streamed < room.Int("data.room.sequence") {
		event, _ := w.stream.Read()
		s["stream"] += string(event.Data)
		w.streamed++
	}
	return s
}

// readAll is readNew, and then the whole history by every route.
func (w *witness) readAll() received {
	s := w.readNew()
	w.socket.Send(w.subscribe)
	w.socket.Send(w.room.Frame("request_state", "sinceSeq", 0))
	s["catch-up"] = fmt.Sprint(w.socket.Pending())
	s["events"] = fmt.Sprint(w.room.Stored(w.Client))
	s["lobby"] = string(w.Get("/api/lobby").Want(http.StatusOK) + w.Get("/api/history").Want(http.StatusOK))
	s["page"] = string(w.Get("/live/" + w.room.ID).Want(http.StatusOK))
	return s
}

// leakyGame is a game that tells everybody the secrets of seat 0, to show that the
// checks here can fail.
type leakyGame struct{ engine.Game }

func (g leakyGame) Info() engine.Info {
	info := g.Game.Info()
	info.ID += "_leaky"
	return info
}

func (g leakyGame) Start(setup engine.Setup, seed engine.Seed, now time.Time) (engine.Match, engine.Outcome, error) {
	match, outcome, err := g.Game.Start(setup, seed, now)
	return leakyMatch{match}, outcome, err
}

type leakyMatch struct{ engine.Match }

func (m leakyMatch) View(viewer int) (json.RawMessage, error) {
	view, err := m.Match.View(viewer)
	if viewer != engine.Spectator || err != nil {
		return view, err
	}
	secrets, err := m.Match.View(0)
	return fmt.Appendf(nil, `{"leak":%s,%s`, secrets, view[1:]), err
}

func (m leakyMatch) Apply(input engine.Input) (engine.Outcome, error) {
	outcome, err := m.Match.Apply(input)
	if err != nil {
		secrets, _ := m.Match.View(0)
		err = engine.Reject(engine.CodeIllegal, "%s", secrets)
	}
	return outcome, err
}

// checkSecrecy requires that a game leaks nothing, and that its leaky variant is caught on
// every transport.
func checkSecrecy(t *testing.T, game engine.Game, leaks func(*testing.T, *parlortest.Server, string) map[string]string) {
	t.Run(game.Info().ID, func(t *testing.T) {
		t.Parallel()
		for _, played := range []engine.Game{game, leakyGame{game}} {
			parlortest.Bubble(t, parlor.Config{Games: []engine.Game{leakyGame{game}}}, func(t *testing.T, server *parlortest.Server) {
				found := leaks(t, server, played.Info().ID)
				if played == game {
					assert.Empty(t, found)
				} else {
					assert.Equal(t, allWays, slices.Sorted(maps.Keys(found)))
				}
			})
		}
	})
}

var roomOwnValues = regexp.MustCompile(`\b([0-9a-f]{32}){1,2}\b`) // its id, and its seed's hash

func TestMatchesThatDifferOnlyInAPendingChoiceLookTheSameToOthers(t *testing.T) {
	t.Parallel()
	for game, choices := range map[engine.Game][2]object{
		evenodd.Game: {{"choice": "even"}, {"choice": "odd"}},
		rps.Game:     {{"type": "throw", "move": "ROCK", "prediction": "PAPER"}, {"type": "throw", "move": "SCISSORS"}},
	} {
		checkSecrecy(t, game, func(t *testing.T, first *parlortest.Server, gameID string) map[string]string {
			var worlds [2][]received
			for i, server := range []*parlortest.Server{first, parlortest.StartInBubble(t, parlor.Config{Games: []engine.Game{leakyGame{game}}})} {
				room := parlortest.NewRoom(gameID, nil, server.Register("ada"), server.Register("bob"))
				witnesses := newWitnesses(server, room)
				witnesses[0].room.Start().Act(0, choices[i]).Want(http.StatusOK)
				room.Act(0, choices[i]) // rejected, as one too many
				for _, w := range witnesses[1:] {
					answer := w.sendInvalid(nil)
					seen := w.readAll()
					seen["errors"] = answer
					worlds[i] = append(worlds[i], seen)
				}
			}
			leaks := make(map[string]string)
			for viewer, seen := range worlds[0] {
				for way, text := range seen {
					if roomOwnValues.ReplaceAllString(text, "") != roomOwnValues.ReplaceAllString(worlds[1][viewer][way], "") {
						leaks[way] = text
					}
				}
			}
			return leaks
		})
	}
}

var cardName = regexp.MustCompile(`^([SHCD](10|[2-9JQKA])|[BR]J|[BR]_[A-Z]+)$`)

func cardsIn(text string) []string {
	words := strings.FieldsFunc(text, func(r rune) bool { return r == '"' || r == '\\' || r == ' ' || r == ',' || r == ';' || r == '&' })
	return slices.DeleteFunc(words, func(word string) bool { return word[0] < 'B' || word[0] > 'S' || !cardName.MatchString(word) })
}

// cardGame is how to play one out, and what its rules turn face up.
type cardGame struct {
	options object
	// choose is given the room as the seat on turn sees it.
	choose func(step int, own parlortest.JSON) (action json.RawMessage, faceUp string)
	// shown is the path of the cards that lie open without being played, though not at the deal.
	shown string
}

var cardGames = map[engine.Game]cardGame{
	doudizhu.Game: {nil, func(step int, own parlortest.JSON) (json.RawMessage, string) {
		if step == 0 {
			return json.RawMessage(`{"type":"bid","score":3}`), ""
		}
		if lead := own.Raw(`private.legalActions.#(type=="play_cards")#|@reverse|0`); step < 9 && len(lead) > 0 || own.Text("room.state.toBeat") == "" {
			return lead, string(lead)
		}
		return json.RawMessage(`{"type":"pass"}`), ""
	}, "bottom"},
	// The first seat folds, and the others go to a showdown.
	holdem.Game: {object{"hands": 1}, func(step int, own parlortest.JSON) (json.RawMessage, string) {
		if step == 0 {
			return json.RawMessage(`{"type":"fold"}`), ""
		}
		return own.Raw(`private.legalActions.#(type%"c*")`), ""
	}, "[community,lastHand.shown.#(seat!=0)#]"},
	xianqi.Game: {nil, func(_ int, own parlortest.JSON) (json.RawMessage, string) {
		return own.Raw("private.legalActions.0"), own.Text("private.state.legal_actions.actions.0.payload_cards")
	}, "none"},
}

// deal returns a started room in which seat 0 holds a card that seat 1 does not, so that
// leakyGame has something to leak. A match of xianqi can also end at the deal.
func deal(server *parlortest.Server, gameID string, options object) (parlortest.Room, []*witness) {
	players := []*parlortest.Client{server.Register("ada"), server.Register("bob"), server.Register("cyd")}
	for {
		room := parlortest.NewRoom(gameID, options, players...)
		witnesses := newWitnesses(server, room)
		hand := func(seat int) []string {
			return cardsIn(players[seat].Get(room.Path("")).Body.Text("data.private.state.hand"))
		}
		active := room.Start().State().Text("status") == "active"
		if other := hand(1); active && slices.ContainsFunc(hand(0), func(card string) bool { return !slices.Contains(other, card) }) {
			return room, witnesses
		}
	}
}

func TestNobodyReceivesACardThatIsNeitherTheirsNorFaceUp(t *testing.T) {
	t.Parallel()
	for game, rules := range cardGames {
		checkSecrecy(t, game, func(t *testing.T, server *parlortest.Server, gameID string) map[string]string {
			room, witnesses := deal(server, gameID, rules.options)
			own := func(w *witness) parlortest.JSON { return parlortest.JSON(w.Get(room.Path("")).Body.Raw("data")) }
			var faceUp []string
			dealt, leaks := make([][]string, len(witnesses)), make(map[string]string)
			for viewer, w := range witnesses {
				dealt[viewer] = cardsIn(own(w).Text("private.state.hand"))
			}
			for step := 0; len(leaks) == 0; step++ {
				state := room.State()
				over := state.Text("status") == "finished"
				if step > 0 {
					faceUp = append(faceUp, cardsIn(state.Text("state."+rules.shown))...)
				}
				look, answers := (*witness).readNew, make([]string, len(witnesses))
				if step == 0 || step == 3 || over {
					look = (*witness).readAll
					for viewer, w := range witnesses {
						answers[viewer] = w.sendInvalid(dealt[viewer])
					}
				}
				for viewer, w := range witnesses {
					seen := look(w)
					seen["errors"] = answers[viewer]
					for way, text := range seen {
						for _, card := range cardsIn(text) {
							if !slices.Contains(faceUp, card) && !slices.Contains(dealt[viewer], card) {
								leaks[way] = fmt.Sprintf("viewer %d saw %s at step %d", viewer, card, step)
							}
						}
					}
				}
				if over {
					require.Greater(t, step, 3)
					break
				}
				seat := state.Int("seats.0")
				action, played := rules.choose(step, own(witnesses[seat]))
				room.Act(seat, action).Want(http.StatusOK)
				faceUp = append(faceUp, cardsIn(played)...)
			}
			return leaks
		})
	}
}

// waysWith lists the transports on which the text was received.
func (r received) waysWith(text string) (ways []string) {
	for _, way := range slices.Sorted(maps.Keys(r)) {
		if strings.Contains(r[way], text) {
			ways = append(ways, way)
		}
	}
	return ways
}

func TestANoteReachesOthersOnlyWhenTheRoomAllowsIt(t *testing.T) {
	t.Parallel()
	replays, everywhere := []string{"catch-up", "events"}, []string{"catch-up", "events", "socket", "stream"}
	for name, c := range map[string]struct {
		gameID        string
		options       object
		during, after []string
	}{
		"no secrets":      {"tic_tac_toe", nil, nil, replays},
		"secrets":         {"texas_holdem", nil, nil, replays},
		"a closed record": {"rps", nil, nil, nil},
		"live notes":      {"tic_tac_toe", object{"liveNotes": true}, everywhere, replays},
	} {
		t.Run(name, func(t *testing.T) {
			parlortest.Bubble(t, parlor.Config{}, func(t *testing.T, server *parlortest.Server) {
				room := parlortest.NewRoom(c.gameID, c.options, server.Register("ada"), server.Register("bob"))
				witnesses := newWitnesses(server, room)
				author, others := witnesses[0], witnesses[1:]
				legal := author.Get(room.Start().Path("")).Body.Raw("data.private.legalActions.0")
				author.Post(room.Path("/actions"), object{"action": object{"type": "none"}, "note": "a rejected thought"}).Want(http.StatusBadRequest)
				author.socket.Send(room.Frame("play_action", "action", legal, "note", "an accepted thought", "eval", 0.4321))
				check := func(w *witness, want []string) {
					seen := w.readAll()
					for _, text := range []string{"a rejected thought", "an accepted thought", "0.4321"} {
						assert.Equal(t, want, seen.waysWith(text), "%q, by %q", text, w.ID)
					}
				}
				check(author, everywhere)
				for _, w := range others {
					check(w, c.during)
					w.Get(room.Path("/record")).Want(http.StatusConflict)
				}

				author.Post(room.Path("/resign"), nil).Want(http.StatusOK)
				check(author, replays)
				for _, w := range others {
					check(w, c.after)
					assert.Equal(t, c.after != nil, strings.Contains(string(w.Get(room.Path("/record")).Body), "an accepted thought"))
					assert.Equal(t, c.after != nil, strings.Contains(fmt.Sprint(w.Stream(room.Path("/events")).Rest()), "an accepted thought"))
				}
			})
		})
	}
}
