-- Collusion detection. Times are Unix milliseconds. Like ratings, all of this outlasts the matches.

-- +goose Up
-- A row is a detect.Pair.
CREATE TABLE collusion_pairs (
    game_id    TEXT    NOT NULL,
    first_id   TEXT    NOT NULL, -- before second_id, in byte order
    second_id  TEXT    NOT NULL,
    matches    INTEGER NOT NULL,
    last_match INTEGER NOT NULL,
    hands_read INTEGER NOT NULL,
    suspect    BOOLEAN NOT NULL,
    sides      TEXT    NOT NULL, -- JSON
    recent     BLOB    NOT NULL, -- collusion_pairs.go gives the format
    PRIMARY KEY (game_id, first_id, second_id)
);
CREATE INDEX collusion_pairs_by_second ON collusion_pairs (game_id, second_id);
CREATE INDEX suspect_pairs ON collusion_pairs (game_id, first_id, second_id) WHERE suspect;

CREATE TABLE flags (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    kind        TEXT    NOT NULL,
    status      TEXT    NOT NULL DEFAULT 'open', -- then dismissed or taken_back
    game_id     TEXT    NOT NULL,
    giver_id    TEXT    NOT NULL,
    receiver_id TEXT    NOT NULL,
    bettor_id   TEXT    NOT NULL, -- '' unless it is about bets
    pair_flag   INTEGER NOT NULL, -- for a flag about bets, the one about the matches; otherwise 0
    evidence    TEXT    NOT NULL, -- JSON
    last_match  INTEGER NOT NULL, -- the number of the latest match in the evidence
    rating_gain INTEGER NOT NULL DEFAULT 0, -- as of the decision
    raised_at   INTEGER NOT NULL,
    decided_at  INTEGER
);
CREATE UNIQUE INDEX open_flags_by_giver ON flags (giver_id, receiver_id, game_id) WHERE status = 'open' AND pair_flag = 0;
CREATE INDEX open_flags_by_receiver ON flags (receiver_id) WHERE status = 'open' AND pair_flag = 0;
CREATE UNIQUE INDEX flags_by_bettor ON flags (bettor_id, pair_flag) WHERE pair_flag <> 0;

-- Changes of rating that no match made.
CREATE TABLE rating_adjustments (
    player_id   TEXT    NOT NULL,
    game_id     TEXT    NOT NULL,
    number      INTEGER NOT NULL, -- counts the player's adjustments in this game
    after_match INTEGER NOT NULL, -- the number of the last match before it
    delta       INTEGER NOT NULL,
    rating      INTEGER NOT NULL, -- afterwards
    made_at     INTEGER NOT NULL,
    PRIMARY KEY (player_id, game_id, number)
) WITHOUT ROWID;

CREATE INDEX bets_by_player ON bets (player_id, number);
