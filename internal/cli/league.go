package cli

// LeagueCommands are the commands that run a league.
type LeagueCommands struct{}
