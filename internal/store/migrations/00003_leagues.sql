-- Times are Unix milliseconds.

-- +goose Up
CREATE TABLE leagues (
    number       INTEGER PRIMARY KEY, -- rises in the order of creation
    id           TEXT    NOT NULL UNIQUE,
    name         TEXT    NOT NULL,
    game_id      TEXT    NOT NULL,
    options      TEXT    NOT NULL, -- JSON
    cycles       INTEGER NOT NULL,
    player_count INTEGER NOT NULL DEFAULT 0,
    max_players  INTEGER NOT NULL,
    created_by   TEXT    NOT NULL,
    preset       TEXT    NOT NULL, -- the value of --league that opened it, or ''
    created_at   INTEGER NOT NULL,
    started_at   INTEGER,
    finished_at  INTEGER,
    retired      BOOLEAN NOT NULL DEFAULT FALSE -- finished, and its players have been told
);
CREATE INDEX leagues_by_game ON leagues (game_id, number);
CREATE INDEX leagues_to_run ON leagues (number) WHERE started_at IS NOT NULL AND NOT retired;
CREATE UNIQUE INDEX leagues_by_preset ON leagues (preset) WHERE preset <> '' AND NOT retired;

CREATE TABLE league_entrants (
    league_id  TEXT    NOT NULL,
    number     INTEGER NOT NULL,
    player_id  TEXT    NOT NULL,
    name       TEXT    NOT NULL,
    -- The rest is for league.v2 players. The token goes out with every call, so it cannot be hashed.
    endpoint   TEXT    NOT NULL,
    loopback   BOOLEAN NOT NULL,
    wrapping   TEXT    NOT NULL,
    league_url TEXT    NOT NULL,
    token      TEXT    UNIQUE,
    PRIMARY KEY (league_id, number),
    UNIQUE (player_id, league_id)
);

-- The rounds that are over. The current one is read from the matches table.
CREATE TABLE league_rounds (
    league_id TEXT    NOT NULL,
    round     INTEGER NOT NULL,
    results   TEXT    NOT NULL, -- JSON, in the order of the schedule
    PRIMARY KEY (league_id, round)
);

CREATE TABLE league_faults (
    league_id TEXT NOT NULL,
    match_id  TEXT NOT NULL,
    player_id TEXT NOT NULL,
    code      TEXT NOT NULL,
    cause     TEXT NOT NULL,
    detail    TEXT NOT NULL,
    PRIMARY KEY (league_id, match_id, player_id)
);
