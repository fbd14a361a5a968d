package bot

import (
	"cmp"
	_ "embed" // for the prompt
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"text/template"

	"github.com/parlor/parlor/internal/game/text"
	"github.com/parlor/parlor/internal/lib/safetext"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/wsproto"
	"github.com/parlor/parlor/wsproto/client"
)

// A prompt lists at most this many legal moves, and this many leaders of a league.
const (
	maxListedMoves = 500
	maxLeaders     = 20
)

//go:embed llm_prompt.tmpl
var defaultPrompt string

// promptFields is what a template may use. Those that can hold another player's words are
// between <data> tags already, so that no template can leave them unmarked.
type promptFields struct {
	Game, Rules, Options string
	Seat                 int

	Players, League, History, View, LegalMoves string
}

// loadPrompt returns the default template if the path is empty.
func loadPrompt(path string) (*template.Template, error) {
	if path == "" {
		return template.New("prompt").Parse(defaultPrompt)
	}
	data, err := decode.File(path)
	if err != nil {
		return nil, err
	}
	source := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data))
	if !strings.Contains(source, "{{") {
		return nil, errors.New(path + " would tell the model nothing of the match; use fields such as {{.Rules}} and {{.View}}")
	}
	prompt, err := template.New(filepath.Base(path)).Parse(source)
	if err != nil {
		return nil, err
	}
	// A misspelt field shows only when it is used.
	sample := promptFields{Options: "-", Players: "-", League: "-", History: "-", View: "-", LegalMoves: "-"}
	return prompt, prompt.Execute(io.Discard, sample)
}

func (p *llmPlayer) writePrompt(now position, turn client.Turn) (string, error) {
	game := p.bot.runner.config.Game
	game.Name = cmp.Or(game.Name, game.ID)
	var players []string
	for _, player := range turn.Players {
		line := fmt.Sprintf("seat %d: %q", player.Seat, player.Name)
		if side := cmp.Or(player.Stone, player.Color, player.Role); side != "" {
			line += ", playing " + side
		}
		if player.Seat == turn.Seat {
			line += " (you)"
		}
		players = append(players, line)
	}
	if now.partial {
		now.history = append([]string{"(earlier moves are left out)"}, now.history...)
	}
	fields := promptFields{
		Game: game.Name, Rules: strings.TrimSpace(text.Rules(game)), Seat: turn.Seat,
		Players: asData(players...), League: asData(describeLeague(p.league, turn)...),
		History: asData(now.history...), View: asData(now.view),
	}
	if len(turn.Options.Game) > 0 {
		options, _ := json.Marshal(turn.Options.Game) // they came as JSON
		fields.Options = string(options)
	}
	if !p.bot.HideLegal {
		fields.LegalMoves = asData(listMoves(now.legal)...)
	}
	var prompt strings.Builder
	if err := p.bot.prompt.Execute(&prompt, fields); err != nil {
		return "", fmt.Errorf("the prompt could not be written: %w", err)
	}
	return prompt.String(), nil
}

// asData marks lines as data, in a way that they cannot undo. It returns "" for none.
func asData(lines ...string) string {
	if len(lines) == 0 {
		return ""
	}
	return safetext.AsData(strings.Join(lines, "\n"))
}

func listMoves(legal []text.Move) (lines []string) {
	for _, move := range legal[:min(len(legal), maxListedMoves)] {
		lines = append(lines, move.Text)
	}
	if len(legal) > maxListedMoves {
		lines = append(lines, fmt.Sprintf("(and %d more)", len(legal)-maxListedMoves))
	}
	return lines
}

// describeLeague gives the standings of the leaders and of this match's players, and the
// bot's record against each opponent.
func describeLeague(report *league.Report, turn client.Turn) []string {
	if report == nil {
		return nil
	}
	lines := []string{"Standings:"}
	var own league.Standing
	for i, standing := range report.Standings {
		seat := slices.IndexFunc(turn.Players, func(player wsproto.Player) bool { return player.ID == standing.PlayerID })
		who := ""
		switch {
		case seat == turn.Seat:
			who, own = " (you)", standing
		case seat >= 0:
			who = " (your opponent)"
		case i >= maxLeaders:
			continue
		}
		lines = append(lines, fmt.Sprintf("%d. %q%s: %v points, %s", standing.Rank, standing.Name, who, standing.Points, describeRecord(standing.Record)))
	}
	for seat, player := range turn.Players {
		if seat != turn.Seat {
			lines = append(lines, fmt.Sprintf("Your record against seat %d: %s", seat, describeRecord(own.Opponents[player.ID])))
		}
	}
	return lines
}

func describeRecord(record league.Record) string {
	return fmt.Sprintf("%d won, %d drawn, %d lost", record.Wins, record.Draws, record.Losses)
}
