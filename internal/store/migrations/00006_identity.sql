-- +goose Up
CREATE INDEX foreign_players_by_name ON players (name) WHERE key_hash IS NULL;

-- When a server first started without signing tokens with its short --jwt-secret. There is
-- no key, so that copying a data folder into PostgreSQL cannot conflict: the earliest row counts.
CREATE TABLE short_secret_retirements (
    retired_at INTEGER NOT NULL
);
