-- Times are Unix milliseconds.

-- +goose Up
ALTER TABLE leagues ADD COLUMN format TEXT NOT NULL DEFAULT 'round_robin';
ALTER TABLE leagues ADD COLUMN seats INTEGER NOT NULL DEFAULT 2;
ALTER TABLE leagues ADD COLUMN round_count INTEGER NOT NULL DEFAULT 0;
ALTER TABLE leagues ADD COLUMN max_tie_matches INTEGER NOT NULL DEFAULT 0;
ALTER TABLE leagues ADD COLUMN opening_count INTEGER NOT NULL DEFAULT 0;
ALTER TABLE leagues ADD COLUMN starts_at INTEGER;
ALTER TABLE leagues ADD COLUMN revision INTEGER NOT NULL DEFAULT 0;
ALTER TABLE leagues ADD COLUMN openings TEXT NOT NULL DEFAULT '[]';
CREATE INDEX leagues_to_start ON leagues (number) WHERE started_at IS NULL AND starts_at IS NOT NULL;

-- left_as is 'withdrawn', 'removed' or ''. A player who was removed before the start is not
-- in the field, and its row only keeps it from entering again.
ALTER TABLE league_entrants ADD COLUMN left_as TEXT NOT NULL DEFAULT '';
ALTER TABLE league_entrants ADD COLUMN in_field BOOLEAN NOT NULL DEFAULT TRUE;
ALTER TABLE league_entrants ADD COLUMN returned_in INTEGER NOT NULL DEFAULT 0;

-- What was decided as each round began.
CREATE TABLE league_plans (
    league_id TEXT    NOT NULL,
    round     INTEGER NOT NULL,
    plan      TEXT    NOT NULL, -- JSON
    PRIMARY KEY (league_id, round)
);

-- The aborted matches that are to be played again.
CREATE TABLE league_replays (
    league_id TEXT    NOT NULL,
    match_id  TEXT    NOT NULL,
    revision  INTEGER NOT NULL, -- the league's, which orders the requests
    PRIMARY KEY (league_id, match_id)
);

-- The first few players whom each has met in a rated match: enough to tell whether its
-- rating is provisional. They outlast the matches, as the rating does.
CREATE TABLE rated_opponents (
    game_id     TEXT NOT NULL,
    player_id   TEXT NOT NULL,
    opponent_id TEXT NOT NULL,
    PRIMARY KEY (game_id, player_id, opponent_id)
) WITHOUT ROWID;

INSERT INTO rated_opponents (game_id, player_id, opponent_id)
SELECT game_id, player_id, opponent_id FROM (
    SELECT a.game_id, a.player_id, b.player_id AS opponent_id,
        ROW_NUMBER() OVER (PARTITION BY a.game_id, a.player_id ORDER BY b.player_id) AS nth
    FROM match_players a JOIN match_players b ON b.match_number = a.match_number AND b.player_id <> a.player_id
    WHERE a.rating IS NOT NULL AND a.outcome <> 'cancelled'
    GROUP BY a.game_id, a.player_id, b.player_id
) met WHERE nth <= 3;
