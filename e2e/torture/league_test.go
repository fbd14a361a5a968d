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
	if pause(r.Context(), 4*pollInterval); hangUp {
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

// playLeague plays one league of even_odd from its creation to its end.
func (r *run) playLeague(ctx context.Context, random *rand.Rand) error {
	players := &leaguePlayers{random: random, seats: make(map[[2]string]*audit.Witness), called: make(map[[3]string]bool)}
	endpoint := httptest.NewServer(players)
	defer endpoint.Close()
	created, err := r.admin.mustPost(ctx, "/api/leagues", object{
		"gameId": "even_odd", "maxPlayers": 4, "cycles": 3,
		"options": object{"turnSec": ampleSec, "readySec": ampleSec, "retryDelaySec": 0.05},
	})
	if err != nil {
		return err
	}
	id := created.Get("data.league.leagueId").Str
	// A registration whose answer is lost may still count, so the league says when it is full.
	for ; ; pause(ctx, 4*pollInterval) {
		league, err := r.admin.mustGet(ctx, "/api/leagues/"+id)
		if err != nil {
			return fmt.Errorf("league %s: %w", id, err)
		}
		switch league.Get("data.league.status").Str {
		case "open":
			_, _ = r.stranger().post(ctx, "/mcp/"+id, object{"jsonrpc": "2.0", "id": 1, "method": "register_player", "params": object{
				"protocol": "league.v2", "message_type": "LEAGUE_REGISTER_REQUEST", "timestamp": time.Now().UTC().Format(time.RFC3339),
				"player_meta": object{"display_name": "called", "contact_endpoint": endpoint.URL},
			}})
		case "finished":
			endpoint.Close()
			r.enter("even_odd", players.witnesses(audit.JSON(league.Get("data.league").Raw))...)
			return nil
		}
	}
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
