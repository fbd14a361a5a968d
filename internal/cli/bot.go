package cli

// BotCommands are the commands that run and check bots.
type BotCommands struct{}
