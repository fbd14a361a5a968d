-- The work that follows a result; see package aftermath.

-- +goose Up
-- A follower without a row has dealt with no match.
CREATE TABLE followers (
    name    TEXT    PRIMARY KEY,
    through INTEGER NOT NULL -- the number of the last match that it has dealt with or set aside
) WITHOUT ROWID;

-- Matches on which a follower failed, and which it will try again.
CREATE TABLE set_aside_matches (
    follower     TEXT    NOT NULL,
    match_number INTEGER NOT NULL,
    PRIMARY KEY (follower, match_number)
) WITHOUT ROWID;
