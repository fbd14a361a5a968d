-- Badges and streaks, which outlast the matches. Times are Unix milliseconds.

-- +goose Up
CREATE TABLE careers (
    player_id TEXT PRIMARY KEY,
    career    TEXT NOT NULL -- JSON
) WITHOUT ROWID;

CREATE TABLE badges (
    player_id TEXT    NOT NULL,
    badge_id  TEXT    NOT NULL,
    room_id   TEXT    NOT NULL, -- the match that earned it, which may have been pruned
    game_id   TEXT    NOT NULL,
    earned_at INTEGER NOT NULL,
    PRIMARY KEY (player_id, badge_id)
) WITHOUT ROWID;
