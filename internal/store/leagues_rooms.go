package store

import (
	"context"
	"fmt"
	"strings"

	"github.com/parlor/parlor/internal/service/history"
)

// ListedRooms implements [league.Store].
func (s *Store) ListedRooms(ctx context.Context, roomIDs []string) (map[string]bool, error) {
	started, err := queryMap[string, bool](ctx, s, `SELECT room_id, started FROM listings WHERE room_id = ANY($1)`, roomIDs)
	return started, annotate("looking for a league's live rooms", err)
}

// MatchesByID implements [league.Store].
func (s *Store) MatchesByID(ctx context.Context, roomIDs []string) ([]history.Match, error) {
	if len(roomIDs) == 0 {
		return nil, nil
	}
	// SQLite has no arrays, so each id is a parameter of its own.
	placeholders, args := make([]string, len(roomIDs)), make([]any, len(roomIDs))
	for i, id := range roomIDs {
		placeholders[i], args[i] = fmt.Sprint("$", i+1), id
	}
	matches, err := queryAll(ctx, s, scanMatch, `SELECT summary FROM matches WHERE id IN (`+strings.Join(placeholders, ", ")+`)`, args...)
	return matches, annotate("looking for a league's finished rooms", err)
}
