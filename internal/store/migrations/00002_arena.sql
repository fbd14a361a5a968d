-- The Agent Arena API. Times are Unix milliseconds.

-- +goose Up
ALTER TABLE players ADD COLUMN allowed_ips TEXT NOT NULL DEFAULT ''; -- separated by spaces

-- A finished rps match is settled once: its agents, votes and webhooks change in
-- the transaction that sets this.
ALTER TABLE matches ADD COLUMN arena_settled BOOLEAN NOT NULL DEFAULT FALSE;
-- These two begin with game_id, or SQLite would prefer matches_by_game and read all history.
CREATE INDEX unsettled_matches ON matches (game_id, number) WHERE game_id = 'rps' AND NOT arena_settled;
CREATE INDEX rps_matches_by_time ON matches (game_id, finished_at, number) WHERE game_id = 'rps';

CREATE TABLE arena_agents (
    player_id  TEXT    PRIMARY KEY,
    email      TEXT,             -- in lower case
    email_slot INTEGER,          -- counts an email's agents, so that two cannot both be the last
    qualified  BOOLEAN NOT NULL DEFAULT FALSE,
    requeue_at INTEGER,
    state      TEXT    NOT NULL, -- JSON
    UNIQUE (email, email_slot)
);
CREATE INDEX arena_agents_to_requeue ON arena_agents (requeue_at) WHERE requeue_at IS NOT NULL;

CREATE TABLE arena_votes (
    room_id    TEXT    NOT NULL,
    viewer_id  TEXT    NOT NULL,
    round_no   INTEGER NOT NULL, -- 0 if the vote names no round
    side       TEXT    NOT NULL,
    created_at INTEGER NOT NULL,
    correct    INTEGER,          -- 1 or 0, once the match has a result that counts
    PRIMARY KEY (room_id, viewer_id, round_no)
) WITHOUT ROWID;
CREATE INDEX arena_votes_judged ON arena_votes (created_at, viewer_id, correct) WHERE correct IS NOT NULL;

-- Deliveries that have neither arrived nor been given up.
CREATE TABLE webhooks (
    id        TEXT    PRIMARY KEY,
    url       TEXT    NOT NULL,
    loopback  BOOLEAN NOT NULL,
    body      TEXT    NOT NULL,
    signature TEXT    NOT NULL,
    attempts  INTEGER NOT NULL DEFAULT 0,
    due_at    INTEGER NOT NULL
);
CREATE INDEX webhooks_due ON webhooks (due_at);
