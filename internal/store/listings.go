package store

import (
	"context"
	"database/sql"
	"fmt"
	"slices"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/room"
	"github.com/parlor/parlor/wsproto"
)

// This file lists and counts the live rooms of a cluster.

// upsertListings takes the arguments of [listingArgs]. It passes over a room whose lease
// another transaction has locked, because waiting could deadlock with the room's owner.
// That never happens to the owner itself, which has the lock. The LIMIT is there for the
// planner, as in postgres_log.go.
const upsertListings = `
	WITH held AS (
		SELECT room_id FROM (SELECT * FROM unnest($1::text[]) LIMIT $14) AS wanted (id),
		LATERAL (SELECT room_id FROM leases WHERE room_id = wanted.id FOR NO KEY UPDATE SKIP LOCKED) lease
	), listed AS (
		INSERT INTO listings (room_id, seq, game_id, version, source, unlisted, created_at, starts_at, started, players)
		SELECT * FROM unnest($1::text[], $2::bigint[], $3::text[], $4::text[], $5::text[], $6::boolean[],
			$7::bigint[], $8::bigint[], $9::boolean[], $10::bigint[]) AS given (room_id)
		WHERE room_id IN (SELECT room_id FROM held)
		ON CONFLICT (room_id) DO UPDATE SET seq = excluded.seq, started = excluded.started, players = excluded.players
		WHERE listings.seq < excluded.seq
	), members AS (
		INSERT INTO lease_players AS known (room_id, player_id, seated, counted)
		SELECT room_id, player_id, bool_or(seated), bool_or(NOT seated)
		FROM unnest($11::text[], $12::text[], $13::boolean[]) AS given (room_id, player_id, seated)
		WHERE room_id IN (SELECT room_id FROM held) GROUP BY room_id, player_id
		ON CONFLICT (player_id, room_id) DO UPDATE SET seated = known.seated OR excluded.seated, counted = known.counted OR excluded.counted
		WHERE excluded.seated > known.seated OR excluded.counted > known.counted
	)
	SELECT FROM held`

// listingArgs turns updates that have listings into an array for each column. The last
// three arrays have an element for each seat, and for each player whom a room counts against.
func listingArgs(updates []roomlog.Update) []any {
	var (
		rooms, games, versions, sources, memberRooms, members []string
		sequences, createdAt, startsAt, players               []int64
		unlisted, started, seated                             []bool
	)
	for _, update := range updates {
		listing := update.Listing
		rooms = append(rooms, update.RoomID)
		sequences = append(sequences, int64(update.To))
		games = append(games, listing.GameID)
		versions = append(versions, listing.Version)
		sources = append(sources, string(listing.Source))
		unlisted = append(unlisted, listing.Unlisted)
		createdAt = append(createdAt, listing.CreatedAt.UnixMilli())
		startsAt = append(startsAt, listing.StartsAt.UnixMilli())
		started = append(started, listing.Started)
		players = append(players, int64(len(update.Players)))
		for i, playerID := range slices.Concat(update.Players, listing.Counted) {
			memberRooms = append(memberRooms, update.RoomID)
			members = append(members, playerID)
			seated = append(seated, i < len(update.Players))
		}
	}
	return []any{
		rooms, sequences, games, versions, sources, unlisted, createdAt, startsAt, started, players,
		memberRooms, members, seated, len(updates),
	}
}

// relistBatch is how many rooms [Leases.Relist] reads and writes at a time.
const relistBatch = 500

// Relist lists the live rooms whose listings are missing or behind: those written by a
// single server, by an earlier release, or by a copy from SQLite. It looks at every lease.
// It returns how many rooms were being written just then, and so need another call.
func (l *Leases) Relist(ctx context.Context) (busy int, err error) {
	roomIDs, err := queryAll(ctx, l.store, scanText, `
		SELECT room_id FROM leases LEFT JOIN listings USING (room_id) WHERE coalesce(listings.seq, 0) < listed`)
	if err != nil {
		return 0, annotate("looking for rooms that are not listed", err)
	}
	for batch := range slices.Chunk(roomIDs, relistBatch) {
		updates, err := l.readSeating(ctx, batch)
		if err != nil {
			return 0, annotate("reading rooms to list them", err)
		}
		listed, err := countRows(ctx, l.store.readers, upsertListings, listingArgs(updates)...)
		if err != nil {
			return 0, annotate("listing rooms", err)
		}
		busy += len(updates) - listed
	}
	return busy, nil
}

func scanText(rows *sql.Rows) (text string, err error) {
	err = rows.Scan(&text)
	return text, err
}

// readSeating reads rooms up to the start of their matches. It leaves out a room that is
// damaged, which no node could show either.
func (l *Leases) readSeating(ctx context.Context, roomIDs []string) (updates []roomlog.Update, err error) {
	err = l.store.readers.each(ctx, func(rows *sql.Rows) error {
		var data []byte
		if err := rows.Scan(&data); err != nil {
			return err
		}
		if update, err := room.UpdateOf(data); err == nil {
			updates = append(updates, update)
		}
		return nil
	}, `
		SELECT (SELECT string_agg(data, '' ORDER BY last_seq) FROM log WHERE log.room_id = leases.room_id AND last_seq <= listed)
		FROM leases WHERE room_id = ANY($1)`, roomIDs)
	return updates, err
}

var listingOrders = map[roomlog.Order]string{
	roomlog.Newest:      ` ORDER BY created_at DESC, room_id DESC`,
	roomlog.ActiveFirst: ` ORDER BY started DESC, created_at DESC, room_id DESC`,
	roomlog.Scheduled:   ` ORDER BY started DESC, CASE WHEN NOT started THEN starts_at END, created_at DESC, room_id DESC`,
}

func listingConditions(filter roomlog.Filter) *conditions {
	where := new(conditions)
	where.equal(`game_id`, filter.GameID)
	where.equal(`source`, string(filter.Source))
	where.equal(`NOT source`, string(filter.NotSource))
	if filter.Status != "" {
		where.terms = append(where.terms, fmt.Sprint(`started = `, filter.Status == wsproto.StatusActive))
	}
	if filter.Public {
		where.terms = append(where.terms, `NOT unlisted`)
	}
	if filter.MinPlayers > 0 {
		where.terms = append(where.terms, fmt.Sprint(`players >= `, filter.MinPlayers))
	}
	return where
}

func limitClause(limit int) string {
	if limit == 0 {
		return ""
	}
	return fmt.Sprint(` LIMIT `, limit)
}

// List implements part of [roomlog.Peers].
func (l *Leases) List(ctx context.Context, filter roomlog.Filter) ([]roomlog.Lease, error) {
	where, order := listingConditions(filter), listingOrders[filter.Order]
	page := fmt.Sprint(`SELECT room_id, started, starts_at, created_at FROM listings`, where, order, limitClause(filter.Limit), ` OFFSET `, filter.Offset)
	return l.list(ctx, l.store.readers, `SELECT `+leaseColumns+` FROM (`+page+`) page JOIN leases USING (room_id)`+order, where.args...)
}

// Count implements part of [roomlog.Peers], and is always exact.
func (l *Leases) Count(ctx context.Context, filter roomlog.Filter) (count int, err error) {
	where := listingConditions(filter)
	query := fmt.Sprint(`SELECT count(*) FROM (SELECT FROM listings`, where, limitClause(filter.Limit), `) picked`)
	err = l.store.readers.QueryRowContext(ctx, query, where.args...).Scan(&count)
	return count, annotate("counting live rooms", err)
}

// CountedRooms implements part of [roomlog.Peers].
func (l *Leases) CountedRooms(ctx context.Context, playerIDs []string) (map[string][]string, error) {
	rooms := make(map[string][]string)
	err := l.store.lookups.each(ctx, func(rows *sql.Rows) error {
		var playerID, roomID string
		err := rows.Scan(&playerID, &roomID)
		rooms[playerID] = append(rooms[playerID], roomID)
		return err
	}, `SELECT player_id, room_id FROM lease_players WHERE player_id = ANY($1) AND counted`, playerIDs)
	return rooms, annotate("counting players' rooms", err)
}

// LiveVersions lists the versions of the games that a cluster's live rooms play.
func (s *Store) LiveVersions(ctx context.Context) ([]string, error) {
	versions, err := queryAll(ctx, s, scanText, `SELECT DISTINCT version FROM listings`)
	return versions, annotate("listing the versions of live rooms", err)
}
