package reversiv1_test

import (
	"bytes"
	"database/sql"
	"net/http"
	"path/filepath"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor"
)

func TestHistoryReplaysEveryMove(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		m := c.start(nil)
		boards := []string{pick(m.poll(c.ada), "game.board")}
		m.move(c.ada, "a1").Want(http.StatusBadRequest)
		for i := range 12 {
			pass(time.Second)
			mover := []*client{c.ada, c.bob}[i%2]
			boards = append(boards, pick(m.play(mover, nil, m.poll(mover).Text("game.legal_moves.0")), "game.board"))
		}
		c.bob.Post("/api/rooms/"+m.id+"/resign", nil).Want(http.StatusOK)

		history := m.history()
		round := body(pick(history, "history.rounds.0"))
		frames := round.Get("replay_frames").Array()
		require.Len(t, frames, len(boards))
		for step, frame := range frames {
			assert.Equal(t, boards[step], frame.Get("board").Raw)
			assert.Equal(t, []string{"black", "white"}[step%2], frame.Get("turn").Str)
		}
		assert.Equal(t, `[0,"開始",2,2]`, pick(round, "replay_frames.0.[step,label,notation,black_discs,white_discs]"))
		assert.Equal(t, `[1,"d3","d3",1,"ada","black",4,1]`,
			pick(round, "replay_frames.1.[step,label,notation,move_number,username,color,black_discs,white_discs]"))
		assert.Equal(t, `[11,true,null,"2000-01-01 09:00:12"]`,
			pick(round, "[opening_replay_frames.#,replay_consistent,replay_diverged_at,moves.11.created_at]"))
		assert.Equal(t, `["match_scheduled","match_accepted","match_start","round_start","illegal_move","move","round_end","match_end"]`,
			pick(history, "history.timeline.[0.type,1.type,2.type,3.type,4.type,5.type,17.type,18.type,19.type]"))
		assert.Equal(t, `["試合予約","d3","マッチ終了","投了、勝者は ada（1-0）"]`, pick(history, "history.timeline.[0.label,5.label,18.label,18.detail]"))

		recent := c.public(m.path + "/live")
		assert.Equal(t, 10, recent.Int("live.recent_moves.#"))
		assert.Equal(t, round.Text("moves.11.notation"), recent.Text("live.recent_moves.9.move_notation"))
	})
}

func TestReplayOfADamagedRecordIsInconsistent(t *testing.T) {
	inClub(t, parlor.Config{}, func(t *testing.T, c *club) {
		m := c.start(object{"illegal_move_policy": "forfeit"})
		m.play(c.ada, c.bob, quickWin...)
		m.play(c.bob, nil, "a1")
		before := m.history()
		assert.Equal(t, "[true,true]", pick(before, "history.rounds.#.replay_consistent"))

		c.Stop()
		c.damageArchive(m.id, `"move":"b3"`, `"move":"h8"`)
		c.Restart()

		after := m.history()
		assert.Equal(t, "[[false,true],[3,null]]", pick(after, "history.rounds.[#.replay_consistent,#.replay_diverged_at]"))
		round, finalBoard := body(pick(after, "history.rounds.0")), pick(before, "history.rounds.0.final_board")
		assert.Equal(t, "[10]", pick(round, "replay_frames.#(authoritative==true)#.step"))
		assert.NotEqual(t, finalBoard, pick(round, "replay_frames.9.board"))
		assert.Equal(t, finalBoard, pick(round, "replay_frames.10.board"))
		assert.Equal(t, finalBoard, pick(round, "final_board"))
	})
}

// damageArchive replaces text in a finished match, in the database of a stopped server.
func (c *club) damageArchive(id, text, damaged string) {
	db, err := sql.Open("sqlite", filepath.Join(c.Data, "parlor.db"))
	require.NoError(c.t, err)
	defer db.Close()
	var archive []byte
	require.NoError(c.t, db.QueryRow(`SELECT archive FROM matches WHERE id = $1`, id).Scan(&archive))
	decoder, _ := zstd.NewReader(nil)
	encoder, _ := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1))
	archive, err = decoder.DecodeAll(archive, nil)
	require.NoError(c.t, err)
	require.Contains(c.t, string(archive), text)
	archive = encoder.EncodeAll(bytes.ReplaceAll(archive, []byte(text), []byte(damaged)), nil)
	_, err = db.Exec(`UPDATE matches SET archive = $1 WHERE id = $2`, archive, id)
	require.NoError(c.t, err)
}
