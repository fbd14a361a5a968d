-- What lets a node answer for the whole cluster without holding all of its rooms.

-- +goose Up

-- Only a query that names the collation can use this index. A statement that writes one
-- room also compares its node, and must never be planned to search by that.
CREATE INDEX leases_by_node ON leases (node COLLATE "C");

-- What lists need of each live room. It is apart from the lease, which every move updates.
-- Only the nodes of a cluster write it, and they add any row that is missing or behind.
CREATE TABLE listings (
    room_id    TEXT    COLLATE "C" PRIMARY KEY REFERENCES leases ON DELETE CASCADE,
    seq        BIGINT  NOT NULL, -- the row is current if this is the lease's "listed"
    game_id    TEXT    COLLATE "C" NOT NULL,
    version    TEXT    COLLATE "C" NOT NULL,
    source     TEXT    COLLATE "C" NOT NULL,
    unlisted   BOOLEAN NOT NULL,
    created_at BIGINT  NOT NULL, -- Unix milliseconds
    starts_at  BIGINT  NOT NULL,
    started    BOOLEAN NOT NULL,
    players    BIGINT  NOT NULL
);
CREATE INDEX listings_by_status ON listings (started, created_at, room_id);
CREATE INDEX listings_by_game ON listings (game_id, created_at, room_id);
CREATE INDEX listings_by_source ON listings (source, game_id);

-- A room counts towards the limit of whoever made it, who need not have a seat, and of
-- those who have accepted a seat.
ALTER TABLE lease_players
    ADD COLUMN seated  BOOLEAN NOT NULL DEFAULT true,
    ADD COLUMN counted BOOLEAN NOT NULL DEFAULT false;

-- What each node has seen of a player, or of a room's spectators. A node's row with an
-- empty subject has the time of its last report, up to which its connections were open.
CREATE TABLE sightings (
    subject     TEXT   COLLATE "C" NOT NULL,
    node        TEXT   COLLATE "C" NOT NULL,
    connections BIGINT NOT NULL,
    seen_at     BIGINT NOT NULL, -- Unix milliseconds
    PRIMARY KEY (subject, node)
) WITH (fillfactor = 70);
