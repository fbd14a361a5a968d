-- What only PostgreSQL has: a log that several nodes share.

-- +goose Up
DROP TABLE log;

CREATE TABLE log (
    room_id  TEXT   COLLATE "C" NOT NULL,
    last_seq BIGINT NOT NULL,
    data     BYTEA  NOT NULL,
    PRIMARY KEY (room_id, last_seq)
);

-- A node holds its rooms for as long as its row here has not been removed, which
-- another node may do once it has expired.
CREATE TABLE nodes (
    id         TEXT        PRIMARY KEY,
    joined_at  TIMESTAMPTZ NOT NULL DEFAULT now(),
    expires_at TIMESTAMPTZ NOT NULL
);

-- A row for each live room. Every append updates it, so no changing column is indexed.
CREATE TABLE leases (
    room_id TEXT   COLLATE "C" PRIMARY KEY,
    node    TEXT   NOT NULL,
    epoch   BIGINT NOT NULL,
    seq     BIGINT NOT NULL, -- the newest event
    listed  BIGINT NOT NULL, -- the newest event that lists of rooms need
    legal   BYTEA            -- the open turn's legal actions, which the log does not hold
) WITH (fillfactor = 50);

CREATE TABLE lease_players (
    player_id TEXT COLLATE "C" NOT NULL,
    room_id   TEXT COLLATE "C" NOT NULL REFERENCES leases ON DELETE CASCADE,
    PRIMARY KEY (player_id, room_id)
);
CREATE INDEX lease_players_by_room ON lease_players (room_id);

-- Each writing connection counts its commits, so that after losing the connection
-- during COMMIT it can learn whether that one took effect.
CREATE TABLE writers (
    id      TEXT   PRIMARY KEY,
    node    TEXT   NOT NULL,
    commits BIGINT NOT NULL
) WITH (fillfactor = 10);

-- The queue, which a single server keeps in memory.
CREATE TABLE queue_lines (
    game_id TEXT  PRIMARY KEY,
    line    BYTEA NOT NULL -- JSON
);

-- What all nodes must agree on: the JWT secret, the admin key, the cluster's name.
CREATE TABLE secrets (
    name  TEXT PRIMARY KEY,
    value TEXT NOT NULL
);
