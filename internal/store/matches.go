package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service/history"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

var _ history.Store = (*Store)(nil)

// storedMatch is the JSON in matches.summary.
type storedMatch struct {
	history.Match
	Origin room.Origin `json:"origin"`
}

func (s *Store) insertMatch(tx *tx, summary roomlog.Summary, ratings []wsproto.RatingChange, archive []byte) error {
	match := history.MatchOf(summary, ratings)
	text, err := json.Marshal(storedMatch{match, match.Origin})
	if err != nil {
		return err
	}
	var number int64
	err = tx.queryRow(`
		INSERT INTO matches (id, game_id, source, tag, finished_at, summary, archive)
		VALUES ($1, $2, $3, $4, $5, $6, $7) RETURNING number`,
		match.RoomID, match.GameID, string(match.Source), match.Origin.Tag, match.FinishedAt.UnixMilli(), string(text), archive,
	).Scan(&number)
	if err != nil {
		return err
	}
	s.followers.recent.remember(number, text, match)
	if err := listPlayers(tx, number, match); err != nil {
		return err
	}
	_, err = tx.exec(`INSERT INTO match_endings (match_number, game_id, outcome, reason) VALUES ($1, $2, $3, $4)`,
		number, match.GameID, string(history.OverallOutcome(match.Result)), match.Result.Reason)
	if err != nil {
		return err
	}
	return countHeadToHead(tx, match)
}

// listPlayers adds a match to its players' histories.
func listPlayers(tx *tx, number int64, match history.Match) error {
	rows := make([][]any, len(match.Players))
	for seat, player := range match.Players {
		var rating any
		if match.Result.Ratings != nil {
			rating = match.Result.Ratings[seat].After
		}
		rows[seat] = []any{player.ID, number, match.GameID, string(player.Outcome), rating}
	}
	// A house bot may hold several seats, and is listed once.
	return tx.insert(`INSERT INTO match_players (player_id, match_number, game_id, outcome, rating) VALUES ? ON CONFLICT DO NOTHING`, rows)
}

// Matches implements [history.Store].
func (s *Store) Matches(ctx context.Context, query history.Query) ([]history.Match, bool, error) {
	filters := filtersOf(query)
	if err := s.putRarestFirst(ctx, filters); err != nil {
		return nil, false, annotate("listing matches", err)
	}
	statement, args := selectMatches(query, filters)
	matches, err := s.matchesWithSeasons(ctx, statement, args...)
	return page(matches, query, annotate("listing matches", err))
}

// selectReasons steps through the index from one reason to the next. DISTINCT would read
// an entry for every match. A plugin may make up reasons without end, hence the limit.
const selectReasons = `
	WITH RECURSIVE found (reason) AS (
		SELECT MIN(reason) FROM match_endings WHERE reason > ''
		UNION ALL
		SELECT (SELECT MIN(e.reason) FROM match_endings e WHERE e.reason > found.reason) FROM found WHERE found.reason IS NOT NULL
	)
	SELECT reason FROM found WHERE reason IS NOT NULL LIMIT 200`

// Reasons implements [history.Stats].
func (s *Store) Reasons(ctx context.Context) ([]string, error) {
	reasons, err := queryAll(ctx, s, func(rows *sql.Rows) (reason string, err error) {
		err = rows.Scan(&reason)
		return reason, err
	}, selectReasons)
	return reasons, annotate("listing the reasons for results", err)
}

func scanMatch(rows *sql.Rows) (history.Match, error) {
	var summary sql.RawBytes
	if err := rows.Scan(&summary); err != nil {
		return history.Match{}, err
	}
	return decodeMatch(summary)
}

func decodeMatch(summary []byte) (history.Match, error) {
	var stored storedMatch
	err := json.Unmarshal(summary, &stored)
	stored.Match.Origin = stored.Origin
	return stored.Match, err
}

// conditions builds a WHERE clause from constant columns and bound values.
type conditions struct {
	terms []string
	args  []any
}

// equal adds a condition, unless the value is empty.
func (c *conditions) equal(column, value string) {
	if value != "" {
		c.args = append(c.args, value)
		c.terms = append(c.terms, fmt.Sprintf("%s = $%d", column, len(c.args)))
	}
}

func (c *conditions) String() string {
	if len(c.terms) == 0 {
		return ""
	}
	return " WHERE " + strings.Join(c.terms, " AND ")
}

// pageClause asks for one row more than the page, so that [page] can tell whether more follow.
func pageClause(query history.Query) string {
	return fmt.Sprintf(" LIMIT %d OFFSET %d", query.Limit+1, query.Offset)
}

// page cuts the rows of a query with a [pageClause] to the page, and reports whether more follow.
func page[T any](items []T, query history.Query, err error) ([]T, bool, error) {
	return items[:min(len(items), query.Limit)], len(items) > query.Limit, err
}

// isListed is the opposite of [history.IsUnlisted], for the row m of matches.
const isListed = `(m.tag = '' OR m.source <> 'challenge')`
