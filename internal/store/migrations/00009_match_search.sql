-- +goose Up
-- How each match ended. It is a table of its own, so that a filter reads narrow rows, and
-- so that this migration does not rewrite every archive.
CREATE TABLE match_endings (
    match_number INTEGER PRIMARY KEY,
    game_id      TEXT NOT NULL,
    outcome      TEXT NOT NULL, -- 'win' if anybody won, or else 'draw' or 'cancelled'
    reason       TEXT NOT NULL
);
INSERT INTO match_endings (match_number, game_id, outcome, reason)
SELECT number, game_id,
    CASE WHEN result ->> 'cancelled' IS NOT NULL THEN 'cancelled'
        WHEN result -> 'winnerSeats' ->> 0 IS NOT NULL THEN 'win'
        ELSE 'draw' END,
    COALESCE(result ->> 'reason', '')
FROM (SELECT number, game_id, json(summary) -> 'result' AS result FROM matches) m;
CREATE INDEX match_endings_by_reason ON match_endings (reason, match_number);

-- Each pair of players has a row in both directions. Like ratings, these outlast the matches.
CREATE TABLE head_to_head (
    player_id   TEXT    NOT NULL,
    opponent_id TEXT    NOT NULL,
    game_id     TEXT    NOT NULL,
    wins        INTEGER NOT NULL,
    draws       INTEGER NOT NULL,
    losses      INTEGER NOT NULL,
    PRIMARY KEY (player_id, opponent_id, game_id)
) WITHOUT ROWID;
WITH seats AS MATERIALIZED (
    SELECT p.player_id, p.match_number, p.game_id, CASE p.outcome WHEN 'win' THEN 2 WHEN 'draw' THEN 1 ELSE 0 END AS points
    FROM match_players p JOIN matches m ON m.number = p.match_number
    WHERE p.outcome <> 'cancelled' AND m.source <> 'demo' AND (m.tag = '' OR m.source <> 'challenge')
)
INSERT INTO head_to_head (player_id, opponent_id, game_id, wins, draws, losses)
SELECT a.player_id, b.player_id, a.game_id,
    COUNT(*) FILTER (WHERE a.points > b.points),
    COUNT(*) FILTER (WHERE a.points = b.points),
    COUNT(*) FILTER (WHERE a.points < b.points)
FROM seats a JOIN seats b ON b.match_number = a.match_number AND b.player_id <> a.player_id
GROUP BY a.player_id, b.player_id, a.game_id;
