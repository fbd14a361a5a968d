//go:build e2e && unix

package torture_test

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/parlor/parlor/e2e/torture/internal/audit"
)

// Time for a turn or a ready check: more than any run, or less than most outages.
const (
	ampleSec = 3600
	hastySec = 1

	hastyTurn = hastySec * time.Second
)

// table is a kind of match that is played again and again.
type table struct {
	gameID string
	// seats has a transport for each seat, in any order.
	seats   []audit.Transport
	options object
	// hasty gives it short turns.
	hasty bool
}

var (
	two    = []audit.Transport{audit.Socket, audit.Polling}
	three  = []audit.Transport{audit.Socket, audit.Polling, audit.Socket}
	shared = []audit.Transport{audit.Shared, audit.Shared, audit.Shared}

	nativeTables = []table{
		{gameID: "tic_tac_toe", seats: two},
		{gameID: "tic_tac_toe", seats: two, options: object{"series": object{"games": 3}}},
		{gameID: "gomoku", seats: two},
		{gameID: "rps", seats: two, options: object{"intervalSec": 0.02}},
		{gameID: "even_odd", seats: two, options: object{"retryDelaySec": 0.02}},
		{gameID: "reversi", seats: two},
		{gameID: "chess", seats: two},
		{gameID: "chinese_chess", seats: two},
		{gameID: "doudizhu", seats: three},
		{gameID: "texas_holdem", seats: three, options: object{"hands": 4}},
		{gameID: "xianqi", seats: three},
	}
	compatibleTables = []table{
		{gameID: "rps", seats: []audit.Transport{audit.Arena, audit.Arena}, options: object{"intervalSec": 0.02}},
		{gameID: "reversi", seats: []audit.Transport{audit.Club, audit.Club}},
	}
	// residentTables are played by residents, on the sockets that they hold anyway.
	residentTables = []table{
		{gameID: "even_odd", seats: shared[:2], options: object{"retryDelaySec": 0.02}},
		{gameID: "tic_tac_toe", seats: shared[:2], options: object{"series": object{"leadBy": 2, "maxGames": 4}}},
		{gameID: "texas_holdem", seats: shared, options: object{"hands": 4}},
	}
)

func tables() (all []table) {
	for _, t := range nativeTables {
		all = append(all, t)
		t.hasty = true
		all = append(all, t)
	}
	return append(all, compatibleTables...)
}

// deal divides tables into at most that many shares, whose tables are played in turn.
func deal(tables []table, shares int) [][]table {
	dealt := make([][]table, min(shares, len(tables)))
	for i, t := range tables {
		dealt[i%shares] = append(dealt[i%shares], t)
	}
	return dealt
}

// pairings lists what a run must have played if it is to count.
func pairings() []audit.Pairing {
	all := []audit.Pairing{{GameID: "even_odd", Transport: audit.League}}
	for _, t := range tables() {
		for _, transport := range slices.Concat(spectators, t.seats) {
			all = append(all, audit.Pairing{GameID: t.gameID, Transport: transport})
		}
	}
	for _, t := range residentTables {
		all = append(all, audit.Pairing{GameID: t.gameID, Transport: audit.Shared})
	}
	return all
}

var spectators = []audit.Transport{audit.Watching, audit.Streaming}

func (t table) roomOptions() object {
	seconds := ampleSec
	if t.hasty {
		seconds = hastySec
	}
	options := object{"turnSec": seconds, "readySec": seconds}
	if t.gameID == "rps" {
		options["commitSec"], options["revealSec"] = seconds, seconds
	}
	maps.Copy(options, t.options)
	return options
}

// createRoom seats some of the players at a table, and returns them by seat.
func (r *run) createRoom(ctx context.Context, t table, ids []string, random *rand.Rand) (roomID string, players []string, err error) {
	defer r.newPulse(nil, "a new room of %s", t.gameID).end()
	for _, i := range random.Perm(len(ids))[:len(t.seats)] {
		players = append(players, ids[i])
	}
	created, err := r.admin.mustPost(ctx, "/api/rooms", object{"gameId": t.gameID, "players": players, "options": t.roomOptions()})
	return created.Get("data.room.roomId").Str, players, err
}

// hostMatch makes a room for residents, who must hear of it by themselves, and waits
// until they have played it.
func (r *run) hostMatch(ctx context.Context, t table, random *rand.Rand) error {
	roomID, _, err := r.createRoom(ctx, t, r.residents, random)
	if err != nil {
		return err
	}
	start := r.newPulse(nil, "residents to start room %s", roomID)
	defer start.end()
	for ; ; pause(ctx, 3*r.pace()) {
		room, err := r.admin.mustGet(ctx, "/api/rooms/"+roomID)
		status := room.Get("data.room.status").Str
		if err != nil || status == "finished" {
			return err
		}
		if status == "active" {
			start.end()
		}
	}
}

// playMatch plays one match at a table. All tables draw on the same few players,
// so that results which come together move the same ratings.
func (r *run) playMatch(ctx context.Context, t table, random *rand.Rand) error {
	ids := r.regulars
	if t.seats[0] == audit.Arena {
		ids = r.agents // which may have only one match at a time
	}
	roomID, players, err := r.createRoom(ctx, t, ids, random)
	if err != nil {
		return err
	}

	// When one bot gives up, so do the rest.
	playing, giveUp := context.WithCancelCause(ctx)
	defer giveUp(nil)
	var (
		attending sync.WaitGroup
		witnesses []*audit.Witness
	)
	attend := func(c client, seat int, transport audit.Transport) {
		b := r.newBot(c, &audit.Witness{RoomID: roomID, Seat: seat, Transport: transport}, fork(random))
		b.hasty = t.hasty
		witnesses = append(witnesses, b.Witness)
		attending.Go(func() {
			if err := b.attend(playing); err != nil {
				giveUp(fmt.Errorf("seat %d by %s, at event %d: %w", seat, transport, b.sequence, err))
			}
		})
	}
	for seat, i := range random.Perm(len(players)) {
		attend(r.as(r.keys[players[seat]]), seat, t.seats[i])
	}
	for _, transport := range spectators {
		attend(r.stranger(), audit.Spectator, transport)
	}
	attending.Wait()
	r.enter(t.gameID, witnesses...)
	if err := context.Cause(playing); err != nil {
		return fmt.Errorf("%s %s: %w", t.gameID, roomID, err)
	}
	return nil
}

func fork(random *rand.Rand) *rand.Rand { return rand.New(rand.NewPCG(random.Uint64(), 0)) }
