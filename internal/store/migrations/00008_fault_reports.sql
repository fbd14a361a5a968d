-- +goose Up
-- What a runner last said about the failure of its bot in a match.
CREATE TABLE fault_reports (
    room_id     TEXT    NOT NULL,
    player_id   TEXT    NOT NULL,
    seat        INTEGER NOT NULL,
    league_id   TEXT    NOT NULL, -- or '' outside a league
    kind        TEXT    NOT NULL,
    cause       TEXT    NOT NULL,
    stderr      TEXT    NOT NULL,
    reported_at INTEGER NOT NULL, -- Unix milliseconds
    PRIMARY KEY (room_id, player_id)
);
CREATE INDEX fault_reports_by_league ON fault_reports (league_id);
