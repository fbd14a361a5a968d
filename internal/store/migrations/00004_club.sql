-- +goose Up

-- Whether a timeout in a reversi room was a disconnect. A row never changes.
CREATE TABLE club_timeouts (
    room_id  TEXT    NOT NULL,
    sequence INTEGER NOT NULL, -- of the turn_timed_out
    name     TEXT    NOT NULL,
    PRIMARY KEY (room_id, sequence)
) WITHOUT ROWID;

-- The sandbox's checklists.
CREATE TABLE club_tests (
    number     INTEGER PRIMARY KEY, -- rises in the order of starting
    room_id    TEXT    NOT NULL UNIQUE,
    player_id  TEXT    NOT NULL,
    created_at INTEGER NOT NULL,
    done       INTEGER NOT NULL     -- a bit for each step
);
CREATE INDEX club_tests_by_player ON club_tests (player_id, number);

-- The games within a player's rated reversi matches, counted up to one of them.
CREATE TABLE club_tallies (
    player_id    TEXT    NOT NULL PRIMARY KEY,
    match_number INTEGER NOT NULL,
    wins         INTEGER NOT NULL,
    losses       INTEGER NOT NULL,
    draws        INTEGER NOT NULL
) WITHOUT ROWID;

CREATE INDEX club_ranking ON ratings (game_id, wins DESC, losses, draws DESC, player_id) WHERE game_id = 'reversi';
