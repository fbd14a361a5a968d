package rating

const (
	// establishedMatches is about how many it takes a rating to get halfway to a player's strength.
	establishedMatches = 15
	// EstablishedOpponents is how many different players an established rating was won against.
	// No more than that are stored for anybody.
	EstablishedOpponents = 3
)

// IsProvisional reports whether a rating rests on too few rated matches or opponents to be trusted.
func IsProvisional(matches, opponents int) bool {
	return matches < establishedMatches || opponents < EstablishedOpponents
}
