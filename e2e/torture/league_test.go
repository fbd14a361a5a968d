//go:build e2e && unix

package torture_test

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"sync"
	"time"

	"github.com/parlor/parlor/e2e/torture/internal/audit"
)

// leaguePlayers answers league.v2 calls for every entrant of one league.
type leaguePlayers struct {
	mu     sync.Mutex
	random *rand.Rand
	// seats is by match and entrant, and called by those and the method.
	seats  map[[2]string]*audit.Witness
	called map[[3]string]bool
}

func (p *leaguePlayers) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return
	}
	result, hangUp := p.answer(audit.JSON(body))
	pause(r.Context(), *pace)
	if hangUp {
		panic(http.ErrAbortHandler)
	}
	_, _ = io.WriteString(w, string(encode(object{"jsonrpc": "2.0", "id": audit.JSON(body).Get("id").Int(), "result": result})))
}

// answer may hang up on a first call, which leaves the referee its retries.
func (p *leaguePlayers) answer(call audit.JSON) (result object, hangUp bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	method, match, entrant := call.Get("method").Str, call.Get("params.match_id").Str, call.Get("params.player_id").Str
	hangUp = !p.called[[3]string{match, entrant, method}] && p.random.IntN(5) == 0
	p.called[[3]string{match, entrant, method}] = true
	switch method {
	case "handle_game_invitation":
		return object{"accept": true}, hangUp
	case "choose_parity":
		seat := p.seat(match, entrant)
		if len(seat.Moves) == 0 {
			seat.Moves = append(seat.Moves, encode(object{"choice": pick(p.random, []string{"even", "odd"})}))
		}
		return object{"parity_choice": seat.Moves[0].Get("choice").Str}, hangUp
	case "notify_match_result":
		// It does not say whom it is for.
		for entrant := range call.Get("params.choices").Map() {
			seat := p.seat(match, entrant)
			seat.Reports = append(seat.Reports, audit.JSON(call.Get("params.game_result").Raw))
		}
	}
	return object{}, false
}

func (p *leaguePlayers) seat(match, entrant string) *audit.Witness {
	key := [2]string{match, entrant}
	if p.seats[key] == nil {
		p.seats[key] = &audit.Witness{Transport: audit.League}
	}
	return p.seats[key]
}

// runLeague makes a league of four, calls join for as long as it is open, and returns
// it once it has finished.
func (r *run) runLeague(ctx context.Context, spec object, join func(leagueID string)) (audit.JSON, error) {
	// The pulse is of the league's present step. A round's matches are short enough to end in time.
	step, pulse := "", r.newPulse(nil, "a new league")
	defer func() { pulse.end() }()
	spec["maxPlayers"] = 4
	created, err := r.admin.mustPost(ctx, "/api/leagues", spec)
	if err != nil {
		return "", err
	}
	id := created.Get("data.league.leagueId").Str
	for ; ; pause(ctx, 2*r.pace()) {
		body, err := r.admin.mustGet(ctx, "/api/leagues/"+id)
		if err != nil {
			return "", fmt.Errorf("league %s: %w", id, err)
		}
		league := audit.JSON(body.Get("data.league").Raw)
		if now := league.Get("{status,currentRound}").Raw; now != step {
			pulse.end()
			step, pulse = now, r.newPulse(nil, "league %s to move on from %s", id, now)
		}
		switch league.Get("status").Str {
		case "open":
			join(id) // a request whose answer is lost may still count, so the league says when it is full
		case "finished":
			return league, checkStandings(league)
		}
	}
}

// checkStandings wants every player to have met each of the other three once in a cycle.
func checkStandings(league audit.JSON) error {
	played := league.Get("standings.#.played")
	each := 3 * league.Get("cycles").Int()
	if played.Raw != fmt.Sprintf("[%d,%[1]d,%[1]d,%[1]d]", each) {
		return fmt.Errorf("the players of league %s have played %s matches, not %d each", league.Get("leagueId"), played, each)
	}
	return nil
}

// hostLeague has the residents play a league on their sockets.
func (r *run) hostLeague(ctx context.Context) error {
	_, err := r.runLeague(ctx, object{"gameId": queueGame}, func(id string) {
		for _, playerID := range r.residents {
			_, _ = r.as(r.keys[playerID]).post(ctx, "/api/leagues/"+id+"/join", object{})
		}
	})
	return err
}

// playLeague plays a league of even_odd with league.v2 players, whom the server calls.
func (r *run) playLeague(ctx context.Context, random *rand.Rand) error {
	players := &leaguePlayers{random: random, seats: make(map[[2]string]*audit.Witness), called: make(map[[3]string]bool)}
	endpoint := httptest.NewServer(players)
	defer endpoint.Close()
	spec := object{"gameId": "even_odd", "cycles": 2, "options": object{"turnSec": ampleSec, "readySec": ampleSec, "retryDelaySec": 0.05}}
	league, err := r.runLeague(ctx, spec, func(id string) {
		_, _ = r.stranger().post(ctx, "/mcp/"+id, object{"jsonrpc": "2.0", "id": 1, "method": "register_player", "params": object{
			"protocol": "league.v2", "message_type": "LEAGUE_REGISTER_REQUEST", "timestamp": time.Now().UTC().Format(time.RFC3339),
			"player_meta": object{"display_name": "called", "contact_endpoint": endpoint.URL},
		}})
	})
	if err != nil {
		return err
	}
	endpoint.Close()
	r.enter("even_odd", players.witnesses(league)...)
	return nil
}

// witnesses gives each seat its room, which the calls do not name.
func (p *leaguePlayers) witnesses(league audit.JSON) (witnesses []*audit.Witness) {
	for _, match := range league.Get("rounds.#.matches|@flatten").Array() {
		for seat, player := range match.Get("players").Array() {
			w := p.seat(match.Get("matchId").Str, league.Get("standings.#(playerId=="+player.Raw+").alias").Str)
			w.RoomID, w.Seat = match.Get("roomId").Str, seat
			witnesses = append(witnesses, w)
		}
	}
	return witnesses
}
