-- The Agent Arena settles its matches as a follower, from the first that is unsettled.

-- +goose Up
INSERT INTO followers (name, through)
SELECT 'arena', COALESCE((SELECT MIN(number) - 1 FROM matches WHERE game_id = 'rps' AND NOT arena_settled), number)
FROM matches ORDER BY number DESC LIMIT 1;

-- Later matches may have been settled ahead of that one, so the mark is still read. Under a
-- new name, it also stops an older node that is left running from settling a match again.
DROP INDEX unsettled_matches;
ALTER TABLE matches RENAME COLUMN arena_settled TO settled_before_upgrade;
