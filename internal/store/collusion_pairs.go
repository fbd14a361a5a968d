package store

import (
	"context"
	"database/sql"
	"encoding/binary"
	"encoding/json"
	"errors"
	"strconv"
	"strings"

	"github.com/parlor/parlor/internal/service/aftermath"
	"github.com/parlor/parlor/internal/service/collusion"
	"github.com/parlor/parlor/internal/service/collusion/detect"
)

var _ collusion.Store = (*Store)(nil)

const (
	pairColumns = `game_id, first_id, second_id, matches, hands_read, sides, recent`
	isPair      = `game_id = $1 AND first_id = $2 AND second_id = $3`
)

func scanPair(r row) (pair detect.Pair, err error) {
	var sides, recent []byte
	err = r.Scan(&pair.GameID, &pair.Players[0], &pair.Players[1], &pair.Matches, &pair.HandsRead, &sides, &recent)
	if err != nil {
		return pair, err
	}
	pair.Recent = decodeMeetings(recent)
	return pair, json.Unmarshal(sides, &pair.Sides)
}

// meetingSize is that of a stored meeting: its number, moves and shape, little-endian, and then
// a byte each for the loser and for a forfeit. The writer rewrites a pair's whole window for each
// batch, which is why this is not JSON.
const meetingSize = 8 + 2 + 2 + 1 + 1

func encodeMeetings(meetings []detect.Meeting) []byte {
	data := make([]byte, 0, len(meetings)*meetingSize)
	for _, m := range meetings {
		var forfeited byte
		if m.Forfeited {
			forfeited = 1
		}
		data = binary.LittleEndian.AppendUint64(data, uint64(m.Number))
		data = binary.LittleEndian.AppendUint16(data, m.Moves)
		data = binary.LittleEndian.AppendUint16(data, m.Shape)
		data = append(data, byte(m.Loser), forfeited)
	}
	return data
}

func decodeMeetings(data []byte) []detect.Meeting {
	meetings := make([]detect.Meeting, len(data)/meetingSize)
	for i := range meetings {
		m := data[i*meetingSize:]
		meetings[i] = detect.Meeting{
			Number: int64(binary.LittleEndian.Uint64(m)), Moves: binary.LittleEndian.Uint16(m[8:]), Shape: binary.LittleEndian.Uint16(m[10:]),
			Loser: int8(m[12]), Forfeited: m[13] == 1,
		}
	}
	return meetings
}

// readPair returns an empty pair if the two have not met.
func readPair(tx *tx, key detect.Key) (detect.Pair, error) {
	pair, err := scanPair(tx.queryRow(`SELECT `+pairColumns+` FROM collusion_pairs WHERE `+isPair, key.GameID, key.Players[0], key.Players[1]))
	if errors.Is(err, sql.ErrNoRows) {
		return detect.Pair{Key: key}, nil
	}
	return pair, err
}

func writePair(tx *tx, pair detect.Pair) error {
	sides, err := json.Marshal(pair.Sides)
	if err != nil {
		return err
	}
	_, err = tx.exec(`
		INSERT INTO collusion_pairs (`+pairColumns+`, last_match, suspect) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)
		ON CONFLICT (game_id, first_id, second_id) DO UPDATE SET matches = excluded.matches, sides = excluded.sides,
			recent = excluded.recent, last_match = excluded.last_match, suspect = excluded.suspect`,
		pair.GameID, pair.Players[0], pair.Players[1], pair.Matches, pair.HandsRead, string(sides), encodeMeetings(pair.Recent),
		pair.Last(), len(pair.Suspects()) > 0)
	return err
}

// CountEncounters implements [collusion.Store]. It writes each pair once, however often it met.
func (s *Store) CountEncounters(claim aftermath.Claim, encounters []detect.Encounter) error {
	byPair := make(map[detect.Key][]detect.Encounter)
	for _, encounter := range encounters {
		byPair[encounter.Key] = append(byPair[encounter.Key], encounter)
	}
	err := s.follow(claim, func(tx *tx) error {
		for key, encounters := range byPair {
			pair, err := readPair(tx, key)
			if err != nil {
				return err
			}
			for _, encounter := range encounters {
				pair.Add(encounter)
			}
			if err := writePair(tx, pair); err != nil {
				return err
			}
		}
		return nil
	})
	return annotate("counting results by pair", err)
}

func (s *Store) queryPairs(ctx context.Context, query string, args ...any) ([]detect.Pair, error) {
	return queryAll(ctx, s, func(rows *sql.Rows) (detect.Pair, error) { return scanPair(rows) }, query, args...)
}

// SuspectPairs implements [collusion.Store].
func (s *Store) SuspectPairs(ctx context.Context, after detect.Key, since int64, limit int) ([]detect.Pair, error) {
	// The pair's own last match is named too, since it may have been pruned.
	pairs, err := s.queryPairs(ctx, `
		SELECT `+pairColumns+` FROM collusion_pairs c
		WHERE suspect AND (game_id, first_id, second_id) > ($1, $2, $3) AND (last_match > $4 OR EXISTS (
			SELECT 1 FROM match_players p WHERE p.player_id IN (c.first_id, c.second_id) AND p.match_number > $4))
		ORDER BY game_id, first_id, second_id LIMIT $5`, after.GameID, after.Players[0], after.Players[1], since, limit)
	return pairs, annotate("listing the pairs to review", err)
}

// PairsOf implements [collusion.Store].
func (s *Store) PairsOf(ctx context.Context, gameID, playerID string, limit int) ([]detect.Pair, error) {
	pairs, err := s.queryPairs(ctx, `
		SELECT `+pairColumns+` FROM (
			SELECT * FROM collusion_pairs WHERE game_id = $1 AND first_id = $2
			UNION ALL SELECT * FROM collusion_pairs WHERE game_id = $1 AND second_id = $2
		) c ORDER BY last_match DESC LIMIT $3`, gameID, playerID, limit)
	return pairs, annotate("reading a player's pairs", err)
}

// NoteHandsRead implements [collusion.Store].
func (s *Store) NoteHandsRead(key detect.Key, matches int) error {
	err := s.writer.do(func(tx *tx) error {
		_, err := tx.exec(`UPDATE collusion_pairs SET hands_read = $4 WHERE `+isPair, key.GameID, key.Players[0], key.Players[1], matches)
		return err
	})
	return annotate("noting that a pair's hands were read", err)
}

// RoomIDs implements [collusion.Store].
func (s *Store) RoomIDs(ctx context.Context, numbers []int64) (map[int64]string, error) {
	ids, err := queryMap[int64, string](ctx, s, `SELECT number, id FROM matches WHERE number IN `+numberList(numbers))
	return ids, annotate("finding matches by number", err)
}

// numberList is the right side of an IN. The numbers must not be empty.
func numberList(numbers []int64) string {
	texts := make([]string, len(numbers))
	for i, number := range numbers {
		texts[i] = strconv.FormatInt(number, 10)
	}
	return `(` + strings.Join(texts, `, `) + `)`
}
