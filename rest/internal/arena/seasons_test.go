package arena_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/parlor/parlor"
)

func TestASeasonHasItsOwnRankingsOfAgentsAndViewers(t *testing.T) {
	config := oneRound
	config.Retain = parlor.Retention(time.Hour)
	inBubble(t, config, func(w *world) {
		ada, bob, cyd := w.register("Ada"), w.register("Bob"), w.register("Cyd")
		// Ada wins, and a viewer backs a side.
		play := func(loser *bot, viewer, side string) string {
			m := w.challenge(ada, loser).start()
			w.viewer.Post(m.path("/votes"), object{"viewerId": viewer, "side": side}).Want(http.StatusCreated)
			m.round(1, paper, rock)
			return m.id
		}
		start := func(name string) { w.Admin().Post("/api/admin/seasons", object{"name": name}).Want(http.StatusCreated) }
		play(bob, "early", "A")
		start("Spring")
		inSpring := play(cyd, "vic", "A")
		play(cyd, "vic", "B")
		start("Summer")
		play(bob, "val", "A")
		live := w.challenge(bob, cyd)

		w.is(pick(ada.get("/api/matches"), "matches.#.seasonId"), `["Summer","Summer","Spring","Spring",null]`)
		w.is(pick(ada.get("/api/matches/"+inSpring), "match.seasonId"), `"Spring"`)
		w.is(pick(live.detail(), "match.seasonId"), `"Summer"`)
		const agents, viewers = "[seasonId,rankings.#.[rank,name,wins,losses]]", "[seasonId,rankings.#.[viewerId,totalVotes,correctVotes]]"
		w.is(pick(ada.get("/api/rankings?period=all"), agents), `[[[1,"Ada",4,0],[2,"Bob",0,2],[3,"Cyd",0,2]]]`)
		w.is(pick(ada.get("/api/rankings?period=all&type=viewers"), "rankings.#"), `3`)

		advance(2 * time.Hour)
		w.refused(ada.Get("/api/matches/"+inSpring), http.StatusNotFound, "NOT_FOUND")
		w.is(pick(ada.get("/api/rankings"), agents), `["Summer",[[1,"Ada",1,0],[2,"Bob",0,1]]]`)
		w.is(pick(ada.get("/api/rankings?seasonId=Spring"), agents), `["Spring",[[1,"Ada",2,0],[2,"Cyd",0,2]]]`)
		w.is(pick(ada.get("/api/rankings?type=viewers&period=season"), viewers), `["Summer",[["val",1,1]]]`)
		w.is(pick(ada.get("/api/rankings?type=viewers&seasonId=Spring"), viewers), `["Spring",[["vic",2,1]]]`)
		w.refused(ada.Get("/api/rankings?seasonId=Winter"), http.StatusNotFound, "NOT_FOUND")
		w.refused(ada.Get("/api/rankings?seasonId=Spring&period=weekly"), http.StatusBadRequest, "BAD_REQUEST")
		w.is(pick(ada.get("/api/agents/me/stats"), `achievements.[badges.#(roomId!="")#.id,streaks.wins.current]`), `[["first_win","streak_3"],4]`)
	})
}
