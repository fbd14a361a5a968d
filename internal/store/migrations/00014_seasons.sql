-- Seasons. Times are Unix milliseconds.

-- +goose Up
CREATE TABLE seasons (
    number      INTEGER PRIMARY KEY,
    id          TEXT    NOT NULL UNIQUE,
    started_at  INTEGER NOT NULL,
    after_match INTEGER NOT NULL -- the number of the last match before it
);

-- The table ratings as it was when a season started. A season's records are the difference
-- between its copy and the next, so they cost a result nothing, and outlast the matches.
CREATE TABLE opening_ratings (
    season    INTEGER NOT NULL,
    game_id   TEXT    NOT NULL,
    player_id TEXT    NOT NULL,
    rating    INTEGER NOT NULL,
    wins      INTEGER NOT NULL,
    draws     INTEGER NOT NULL,
    losses    INTEGER NOT NULL,
    opponents INTEGER NOT NULL, -- the player's rows in rated_opponents
    PRIMARY KEY (season, game_id, player_id)
) WITHOUT ROWID;

-- The Agent Arena's judged votes on each season's matches. These too outlast the matches.
CREATE TABLE arena_season_votes (
    season    INTEGER NOT NULL,
    viewer_id TEXT    NOT NULL,
    votes     INTEGER NOT NULL,
    correct   INTEGER NOT NULL,
    PRIMARY KEY (season, viewer_id)
) WITHOUT ROWID;

-- Each wallet's totals, for the bets on one season's matches.
CREATE TABLE season_bets (
    season    INTEGER NOT NULL,
    player_id TEXT    NOT NULL,
    decided   INTEGER NOT NULL,
    wins      INTEGER NOT NULL,
    profit    INTEGER NOT NULL,
    PRIMARY KEY (season, player_id)
) WITHOUT ROWID;
