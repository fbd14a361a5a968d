package store

// A match's votes go with it.
func init() {
	retentionRules = append(retentionRules, retentionRule{tables: []string{"arena_votes"}})
}
