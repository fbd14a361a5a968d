-- +goose Up
CREATE INDEX matches_by_time ON matches (finished_at) WHERE source <> 'demo';
CREATE INDEX rating_history ON match_players (player_id, game_id, match_number) WHERE rating IS NOT NULL;
