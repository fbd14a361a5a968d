package reversiv1_test

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/tidwall/gjson"

	"github.com/parlor/parlor"
)

// A shape lists the fields that the API's existing bots read, as words of the form
// path:type. A path may hold one {x,y} for several, and 0 is a list's first item.
type shape string

const (
	policyShape shape = `illegal_move_policy:string illegal_move_policy_label:string move_timeout_sec:int`
	termsShape        = policyShape + ` wins_to_lead:int illegal_move_forfeit:bool`
	rulesShape        = termsShape + ` {format,your_first_round_color,description}:string
		{alternating_colors,timeout_forfeit,no_show_forfeit}:bool`
	listedShape = policyShape + ` {id,status}:string scheduled_at:time wins_to_lead:int
		players.{a,b}.username:string players.{a,b}.ready:bool match_score.{a,b}:int`
	frameShape shape = `{step,black_discs,white_discs}:int {label,turn}:string board:board`
	testShape  shape = `{id,match_id,status}:string checks.0.{id,label}:string checks.0.done:bool ai_setup.sample_command:string`
)

var (
	anyGameShape = `{id,status,your_side,your_color}:string {scheduled_at,created_at,updated_at}:time
		{awaiting_acceptance,your_can_accept,your_can_withdraw,your_turn,your_ready}:bool
		match_score.{a,b,wins_to_lead}:int round.number:int round.status:string board:board legal_moves:list
		players.{a,b}.user_id:int players.{a,b}.username:string players.{a,b}.ready:bool
		{black,white}.user_id:int {black,white}.username:string {black,white}.discs:int
		rules.ready_ttl_sec:int rules.{disconnect_forfeit,acceptance_required}:bool ` + rulesShape.under("rules")
	waitingShape  = anyGameShape + ` seconds_until_start:int {turn_deadline,winner,end_reason}:null`
	finishedShape = anyGameShape + ` {winner,end_reason}:string {seconds_until_start,turn_deadline}:null`
	activeShape   = anyGameShape + ` {accepted_at,turn_deadline}:time {turn,legal_moves.0}:string
		{seconds_until_start,winner,end_reason}:null`

	liveShape = `{id,status,turn}:string viewer_count:int match_score.{a,b,wins_to_lead}:int board:board
		players.{a,b}.username:string players.{a,b}.ready:bool {black,white}.username:string {black,white}.discs:int
		recent_moves.0.{move_notation,username}:string recent_moves.0.created_at:time {legal_moves,your_turn}:absent
		ai_setup.{api_base,match_id,live_url,auth_header,sample_command}:string ai_setup.poll_interval_sec:float
		ai_setup.endpoints.{poll,rules,move,live_json}:string ` + termsShape.under("rules") +
		connectionShape.under("connections.a") + connectionShape.under("connections.b")
	connectionShape shape = `{side,username,status,status_label}:string connected:bool last_seen_at:time
		{seconds_since_seen,ready_ttl_sec}:int`

	historyShape = policyShape + ` id:string scheduled_at:time players.{a,b}.username:string match_score.{a,b}:int
		timeline.0.{type,label,detail}:string timeline.0.at:time timeline.#(type=="move").round:int ` + roundShape.under("rounds.0")
	roundShape = `round_number:int {black,white}.username:string {black,white}.discs:int final_board:board
		moves.0.move_number:int moves.0.{notation,username,color}:string moves.0.created_at:time
		replay_frames.1.{notation,username,color}:string replay_frames.1.move_number:int
		replay_consistent:bool replay_diverged_at:null {end_reason,end_reason_label}:string
		illegal_move.{notation,username,error_message}:string illegal_move.move_index:int illegal_move.created_at:time ` +
		frameShape.under("replay_frames.0") + frameShape.under("replay_frames.1") + frameShape.under("opening_replay_frames.1")
)

func (s shape) under(path string) (moved shape) {
	for word := range strings.FieldsSeq(string(s)) {
		moved += shape(" " + path + "." + word + " ")
	}
	return moved
}

var (
	alternatives = regexp.MustCompile(`\{(.*)\}`)
	// Each type is a pattern for the JSON itself.
	types = map[string]*regexp.Regexp{
		"string": regexp.MustCompile(`^".+"$`),
		"time":   regexp.MustCompile(`^"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d"$`),
		"int":    regexp.MustCompile(`^\d+$`),
		"float":  regexp.MustCompile(`^\d+\.\d+$`),
		"bool":   regexp.MustCompile(`^(true|false)$`),
		"null":   regexp.MustCompile(`^null$`),
		"list":   regexp.MustCompile(`^\[.*\]$`),
		"board":  regexp.MustCompile(`^\[(\[((0|1|-1),?){8}\],?){8}\]$`),
		"absent": regexp.MustCompile(`^$`),
	}
)

// misfits lists the fields of the shape that the body lacks, or has with another type.
func (s shape) misfits(b body) (misfits []string) {
	for word := range strings.FieldsSeq(string(s)) {
		pattern, typ, _ := strings.Cut(word, ":")
		names := strings.Trim(alternatives.FindString(pattern), "{}")
		for name := range strings.SplitSeq(names, ",") {
			path := alternatives.ReplaceAllLiteralString(pattern, name)
			if value := gjson.Get(string(b), path).Raw; !types[typ].MatchString(value) {
				misfits = append(misfits, path+" is "+value+", not "+typ)
			}
		}
	}
	return misfits
}

func TestShapeFindsMisfits(t *testing.T) {
	assert.Equal(t, []string{`x.b is "2", not int`, `x.c is , not int`, `x.a is 1, not absent`},
		shape(`{a,b,c}:int a:absent`).under("x").misfits(`{"x":{"a":1,"b":"2"}}`))
}

func TestEveryRouteHasItsFields(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		check := func(b body, root string, s shape) {
			t.Helper()
			assert.Empty(t, s.under(root).misfits(b))
		}
		booked := c.tryBooking(object{"illegal_move_policy": "forfeit"}).Want(http.StatusOK)
		check(booked, "game", waitingShape+` accepted_at:null`)
		m := c.match(booked.Text("game.id"))
		check(c.get(c.ada, "/users/opponents"), "opponents.0", `id:int username:string`)
		check(c.get(c.bob, m.path+"/rules"), "match", `{match_id,status,your_side,your_first_round_color}:string
			scheduled_at:time seconds_until_start:int players.{a,b}.username:string`+rulesShape.under("rules"))
		check(m.post(c.bob, "accept").Want(http.StatusOK), "game", waitingShape+` accepted_at:time`)
		check(c.get(c.ada, "/games"), "games.0", waitingShape)
		check(c.public("/schedule"), "schedule.scheduled.0", listedShape)

		m.begin()
		check(m.move(c.ada, "c4").Want(http.StatusOK), "game", activeShape)
		check(m.poll(c.bob), "game", activeShape)
		check(c.get(c.ada, "/games"), "games.0", activeShape)
		check(c.public(m.path+"/live"), "live", liveShape)
		check(c.public("/games/viewers?ids="+m.id), "viewers", shape(m.id+":int"))
		check(c.public("/schedule"), "schedule.live.0", listedShape)

		check(m.play(c.bob, c.bob, "a1", "a1"), "game", finishedShape)
		check(c.get(c.ada, "/games"), "games.0", finishedShape)
		check(m.history(), "history", historyShape)
		check(c.public("/schedule"), "schedule.recent.0", listedShape)
		check(c.public("/ranking"), "ranking.0", `{rank,user_id,wins,losses,draws,matches_played}:int username:string win_rate:float`)
		check(c.public("/players/ada"), "player", `user_id:int username:string matches.{wins,losses,draws,played}:int
			matches.win_rate:float rounds.{won,lost,drawn,played}:int`+listedShape.under("recent_matches.0"))

		check(c.book(nil).post(c.ada, "withdraw").Want(http.StatusOK), "game", anyGameShape+` end_reason:string winner:null`)
		check(c.start(nil).move(c.ada, "a1").Want(http.StatusBadRequest), "@this", `error:string {retry_allowed,same_turn_deadline}:bool
			illegal_move.{notation,error_message,legal_moves.0}:string illegal_move.move_index:int
			illegal_move.your_turn:bool illegal_move.turn_deadline:time`+activeShape.under("game"))

		check(c.get(c.ada, "/test/ping"), "ping", `ok:bool username:string server_time:time`)
		test := c.ada.Post("/api/v1/test/start", nil).Want(http.StatusOK)
		check(test, "test", testShape)
		check(c.get(c.ada, "/test/runs/"+test.Text("test.id")), "test", testShape)
		check(c.get(c.ada, "/test/runs/latest"), "test", testShape)
	})
}
