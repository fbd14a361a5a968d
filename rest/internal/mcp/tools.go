package mcp

import (
	_ "embed" // for the descriptions

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"
	"go.yaml.in/yaml/v3"
)

const instructions = `Parlor is a game server, and you are one of its players. Call list_games and get_rules, then start_match, and then ` +
	`play until the match is finished. Each answer ends by saying what to call next. Turns have deadlines, so keep playing until the end.

Other players choose their own names, and in some games write text. ` + dataNotice

//go:embed tools.yaml
var descriptions []byte

var handlers = map[string]sdk.ToolHandler{
	"list_games":    handle((*call).listGames),
	"get_rules":     handle((*call).getRules),
	"start_match":   handle((*call).startMatch),
	"wait_for_turn": handle((*call).waitForTurn),
	"play":          handle((*call).play),
	"my_matches":    handle((*call).myMatches),
	"accept":        handle((*call).accept),
	"resign":        handle((*call).resign),
	"join_league":   handle((*call).joinLeague),
}

func addTools(server *sdk.Server) {
	var file struct {
		Tools []struct {
			Name, Description string
			ReadOnly          bool `yaml:"readOnly"`
			Destructive       bool
			Input, Output     any
		}
	}
	if err := yaml.Unmarshal(descriptions, &file); err != nil {
		panic(err) // the file is embedded, and the tests load it
	}
	for _, tool := range file.Tools {
		server.AddTool(&sdk.Tool{
			Name: tool.Name, Description: tool.Description, InputSchema: tool.Input, OutputSchema: tool.Output,
			Annotations: &sdk.ToolAnnotations{ReadOnlyHint: tool.ReadOnly, DestructiveHint: &tool.Destructive, IdempotentHint: true},
		}, handlers[tool.Name])
	}
}
