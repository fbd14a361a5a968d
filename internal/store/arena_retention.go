package store

// A match of the arena is kept until it has been settled, and its votes go with it.
func init() {
	retentionRules = append(retentionRules, retentionRule{
		deletable: `game_id <> 'rps' OR arena_settled`, tables: []string{"arena_votes"},
	})
}
