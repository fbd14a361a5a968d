package cli

// GameCommands are the commands that write and check a game.
type GameCommands struct{}
