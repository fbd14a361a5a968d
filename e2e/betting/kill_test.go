//go:build e2e

// Package betting_test bets on real servers while they are killed.
package betting_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/testing/daemontest"
	"github.com/parlor/parlor/internal/testing/parlortest"
)

func TestMain(m *testing.M) { parlortest.Main(m) }

type object = parlortest.Object

const (
	bettorCount = 5
	// This many bets must be accepted, and matches started, before the next kill. So a kill
	// finds rooms at every stage, from the betting window to the settlement.
	betsBetweenKills    = 40
	matchesBetweenKills = 8
	// pace is the time between one goroutine's requests.
	pace     = 20 * time.Millisecond
	patience = 2 * time.Minute
)

func TestBetsAddUpWhileAServerOnSQLiteIsKilled(t *testing.T) {
	betThroughKills(t, 12, parlortest.StartProcess(t, "--betting-window", "200ms"))
}

func TestBetsAddUpWhileTheNodesOfAClusterAreKilled(t *testing.T) {
	flags := []string{"--betting-window", "200ms", "--database", daemontest.Postgres(t).NewDatabase(t), "--nats", daemontest.NATS(t).URL}
	betThroughKills(t, 4, parlortest.StartProcess(t, flags...), parlortest.StartProcess(t, flags...))
}

// run is what the clients have been told.
type run struct {
	t       *testing.T
	urls    []string
	bettors []*parlortest.Client
	// newestRoom is the id of the room that the bettors are to bet on.
	newestRoom atomic.Value

	mu sync.Mutex
	// closingTotal is, by room, the pool as it was first seen once betting had closed.
	closingTotal map[string]int
	// wasPlaced is the last word that the server had on each bet, by betId.
	wasPlaced map[string]bool
	accepted  int
}

func betThroughKills(t *testing.T, kills int, servers ...*parlortest.Server) {
	r := &run{t: t, closingTotal: make(map[string]int), wasPlaced: make(map[string]bool)}
	for _, server := range servers {
		r.urls = append(r.urls, server.URL)
	}
	for i := range bettorCount {
		r.bettors = append(r.bettors, servers[0].Register(fmt.Sprint("bettor", i)))
	}

	ctx, stop := context.WithCancel(t.Context())
	var clients sync.WaitGroup
	defer clients.Wait()
	defer stop()
	adminKey := servers[0].Admin().Key
	for i := range 3 {
		clients.Go(func() { r.hostMatches(ctx, newRandom(i), adminKey) })
	}
	for i := range 2 * bettorCount { // so that each wallet is used from two places at once
		clients.Go(func() { r.placeBets(ctx, newRandom(100+i), r.bettors[i%bettorCount].Key) })
	}
	for kill := range kills {
		r.awaitBets()
		victim := servers[kill%len(servers)]
		victim.Kill()
		victim.Restart()
	}
	r.awaitBets()
	stop()
	clients.Wait()
	http.DefaultClient.CloseIdleConnections()
	r.audit()
}

func newRandom(stream int) *rand.Rand { return rand.New(rand.NewPCG(1, uint64(stream))) }

func (r *run) awaitBets() {
	betsBefore, matchesBefore := r.progress()
	require.Eventually(r.t, func() bool {
		bets, matches := r.progress()
		return bets >= betsBefore+betsBetweenKills && matches >= matchesBefore+matchesBetweenKills
	}, patience, pace, "betting must go on")
}

func (r *run) progress() (bets, matches int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.accepted, len(r.closingTotal)
}

// hostMatches has house bots play one match after another, and notes each pool as soon as it closes.
func (r *run) hostMatches(ctx context.Context, random *rand.Rand, adminKey string) {
	for ctx.Err() == nil {
		spec := object{"gameId": "tic_tac_toe", "players": []string{"house:random", "house:random"}}
		_, created := r.insist(random, adminKey, "/api/rooms", spec)
		roomID := created.Text("data.room.roomId")
		r.newestRoom.Store(roomID)
		for range time.Tick(pace / 4) {
			_, market := r.insist(random, "", "/api/rooms/"+roomID+"/bets", nil)
			if !market.Get("data.open").Bool() {
				r.mu.Lock()
				r.closingTotal[roomID] = market.Int("data.total")
				r.mu.Unlock()
				break
			}
		}
	}
}

// placeBets bets on the newest room whether or not it has started. Some bets are more
// than a wallet may hold, and some are sent twice at once.
func (r *run) placeBets(ctx context.Context, random *rand.Rand, key string) {
	for range time.Tick(pace) {
		roomID, ok := r.newestRoom.Load().(string)
		if ctx.Err() != nil {
			return
		}
		if !ok {
			continue
		}
		betID, amount := fmt.Sprint(random.Uint64()), 1+random.IntN(9)
		if random.IntN(20) == 0 {
			amount = 600
		}
		bet := object{"seat": random.IntN(2), "amount": amount, "betId": betID}
		var (
			copies sync.WaitGroup
			placed atomic.Bool
		)
		for range 1 + random.IntN(4)/3 {
			route := newRandom(random.Int())
			copies.Go(func() {
				status, answer := r.insist(route, key, "/api/rooms/"+roomID+"/bets", bet)
				if status == http.StatusCreated || status == http.StatusOK {
					placed.Store(true)
				} else if status != http.StatusConflict {
					r.t.Errorf("a bet got %d: %s", status, answer)
				}
			})
		}
		copies.Wait()
		r.note(betID, placed.Load())
	}
}

func (r *run) note(betID string, placed bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.wasPlaced[betID] = placed
	if placed {
		r.accepted++
	}
}

// insist sends a request to any node, again and again until one gives a final answer. A
// request with a body is a POST.
func (r *run) insist(random *rand.Rand, key, path string, body object) (status int, answer parlortest.JSON) {
	for began := time.Now(); time.Since(began) < patience; <-time.After(pace) {
		status, answer = send(r.urls[random.IntN(len(r.urls))]+path, key, body)
		if status != 0 && status != http.StatusServiceUnavailable && status != http.StatusTooManyRequests {
			return status, answer
		}
	}
	r.t.Errorf("%s was never answered: %s", path, answer)
	return 0, answer
}

// send returns the status 0 if there was no whole answer.
func send(url, key string, body object) (status int, answer parlortest.JSON) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	method, text := http.MethodGet, []byte(nil)
	if body != nil {
		method = http.MethodPost
		text, _ = json.Marshal(body) // it holds only numbers and text
	}
	request, _ := http.NewRequestWithContext(ctx, method, url, bytes.NewReader(text)) // the URL is the server's own
	if key != "" {
		request.Header.Set("Authorization", "Bearer "+key)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, ""
	}
	defer response.Body.Close()
	text, err = io.ReadAll(response.Body)
	if err != nil {
		return 0, ""
	}
	return response.StatusCode, parlortest.JSON(text)
}
