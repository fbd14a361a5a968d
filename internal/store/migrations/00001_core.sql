-- Times are Unix milliseconds.

-- +goose Up
CREATE TABLE players (
    number     INTEGER PRIMARY KEY AUTOINCREMENT,
    id         TEXT    NOT NULL UNIQUE,
    name       TEXT    NOT NULL,
    key_hash   BLOB    UNIQUE,             -- NULL for a player known only by a foreign token
    generation INTEGER NOT NULL DEFAULT 0, -- rises when the key is rotated or the player banned
    revoked_at INTEGER NOT NULL DEFAULT 0, -- when it last rose
    banned     BOOLEAN NOT NULL DEFAULT FALSE,
    created_at INTEGER NOT NULL
);

-- Live rooms, a row for each commit; sqlite_log.go gives the format.
CREATE TABLE log (
    id   INTEGER PRIMARY KEY,
    data BLOB NOT NULL
);

CREATE TABLE matches (
    number      INTEGER PRIMARY KEY, -- rises in the order of finishing
    id          TEXT    NOT NULL UNIQUE,
    game_id     TEXT    NOT NULL,
    source      TEXT    NOT NULL,
    tag         TEXT    NOT NULL,
    finished_at INTEGER NOT NULL,
    summary     TEXT    NOT NULL, -- JSON
    archive     BLOB    NOT NULL  -- the room's whole log, in zstd frames
);
CREATE INDEX matches_by_game ON matches (game_id, number);
CREATE INDEX matches_by_tag ON matches (tag, number) WHERE tag <> '';
CREATE INDEX demo_matches ON matches (number) WHERE source = 'demo';

CREATE TABLE match_players (
    player_id    TEXT    NOT NULL,
    match_number INTEGER NOT NULL,
    game_id      TEXT    NOT NULL,
    outcome      TEXT    NOT NULL,
    rating       INTEGER, -- afterwards; NULL if the match was unrated
    PRIMARY KEY (player_id, match_number)
) WITHOUT ROWID;

CREATE TABLE ratings (
    game_id   TEXT    NOT NULL,
    player_id TEXT    NOT NULL,
    rating    INTEGER NOT NULL,
    wins      INTEGER NOT NULL,
    draws     INTEGER NOT NULL,
    losses    INTEGER NOT NULL,
    PRIMARY KEY (game_id, player_id)
) WITHOUT ROWID;
