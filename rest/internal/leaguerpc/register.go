package leaguerpc

import (
	"cmp"
	"crypto/rand"
	"errors"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tidwall/gjson"
	"golang.org/x/text/unicode/norm"

	"github.com/parlor/parlor/internal/lib/safetext"
	"github.com/parlor/parlor/internal/service"
	"github.com/parlor/parlor/internal/service/league"
	"github.com/parlor/parlor/internal/service/outbound"
	"github.com/parlor/parlor/rest/internal/httpx"
	"github.com/parlor/parlor/wsproto"
)

const maxDisplayNameRunes = 200

func rejected(why string) object {
	return object{"status": "REJECTED", "player_id": nil, "reason": why}
}

func (m manager) register(req *request) (object, error) {
	entrant, err := m.enter(req)
	refusal, coded := errors.AsType[*wsproto.Error](err)
	switch {
	case coded && refusal.Code == league.CodeNotOpen:
		return nil, refuse(codeLate, "%s", refusal.Message)
	case coded && refusal.Code == wsproto.CodeRegistrationLimit:
		return rejected(refusal.Message + "; the server's --max-registrations-per-hour raises that"), nil
	case coded && httpx.StatusOf(refusal.Code) < http.StatusInternalServerError:
		return rejected(refusal.Message), nil
	case err != nil:
		return nil, err
	}
	return object{
		"status": "ACCEPTED", "player_id": entrant.Alias(), "auth_token": entrant.Contact.Token, "league_id": entrant.LeagueID, "reason": nil,
	}, nil
}

// enter makes the account last, so that a refusal uses up no registration.
func (m manager) enter(req *request) (league.Entrant, error) {
	meta := req.body.Get("player_meta")
	if !meta.Exists() {
		meta = req.body
	}
	entrant, err := m.readEntrant(req, meta)
	if err != nil {
		return entrant, err
	}
	if entrant.LeagueID == "" {
		return entrant, wsproto.Errorf(league.CodeNotFound, "the server was started without --league; register at /mcp/{leagueId}")
	}
	joined, err := m.Leagues.League(req.Context(), entrant.LeagueID)
	if err == nil {
		err = m.Leagues.CheckEntry(req.Context(), joined)
	}
	games := meta.Get("game_types").Array()
	switch {
	case err != nil:
		return entrant, err
	case joined.Seats != 2:
		return entrant, wsproto.Errorf(wsproto.CodePlayersInvalid, "league.v2 has matches of two, and this league's have %d seats", joined.Seats)
	case len(games) > 0 && !slices.ContainsFunc(games, func(game gjson.Result) bool { return game.Str == joined.GameID }):
		return entrant, wsproto.Errorf(wsproto.CodeGameNotFound, "the league plays %s, which game_types does not list", joined.GameID)
	}
	if err := m.admitNewAccount(req, joined); err != nil {
		return entrant, err
	}
	account, _, err := m.Gate.Register(req.caller, accountName(entrant.Name))
	if err != nil {
		return entrant, err
	}
	entrant.PlayerID = account.ID
	entrant, err = m.Leagues.Join(req.Context(), entrant, req.caller.Limited)
	return entrant, service.AfterChange(err)
}

// admitNewAccount refuses a league that an account with no verified address may not enter.
func (m manager) admitNewAccount(req *request, joined league.League) error {
	const nobody = ""
	err := m.Leagues.Admit(req.Context(), joined, nobody)
	if wsproto.CodeOf(err) != wsproto.CodeEmailNotVerified {
		return err
	}
	return wsproto.Errorf(wsproto.CodeEmailNotVerified, "%s: rated play on this server needs a verified email address, which a league.v2 "+
		`player cannot have; ask the organiser for a league with the option "rated": false`, wsproto.CodeEmailNotVerified)
}

// withdraw is Parlor's own addition to the protocol.
func (m manager) withdraw(req *request) (object, error) {
	asker, err := m.identify(req)
	if err != nil {
		return nil, err
	}
	err = m.Leagues.Withdraw(req.Context(), asker.LeagueID, asker.PlayerID)
	return object{"league_id": asker.LeagueID, "player_id": asker.Alias(), "success": true}, err
}

func (m manager) readEntrant(req *request, meta gjson.Result) (league.Entrant, error) {
	leagueID := cmp.Or(req.leagueID, m.defaultLeague)
	entrant := league.Entrant{
		LeagueID: leagueID, Number: wantedNumber(req.body.Get("sender").Str), Name: safetext.Storable(meta.Get("display_name").Str),
		Contact: league.Contact{
			Target:   outbound.Target{URL: strings.TrimSpace(meta.Get("contact_endpoint").Str), Loopback: !req.caller.Limited},
			Wrapping: string(req.wrapping), Token: "tok_" + strings.ToLower(rand.Text()), LeagueURL: m.BaseURL(req.Request) + "/mcp/" + leagueID,
		},
	}
	switch version := meta.Get("protocol_version").String(); {
	case strings.TrimSpace(entrant.Name) == "":
		return entrant, refuse(codeMissingField, "player_meta.display_name is required, and must be a string")
	case entrant.Contact.URL == "":
		return entrant, refuse(codeMissingField, "player_meta.contact_endpoint is required, and must be a string")
	case version != "" && !versionTwo.MatchString(version):
		return entrant, refuse(codeVersion, "player_meta.protocol_version must be 2.x, not %.40q", version)
	case utf8.RuneCountInString(entrant.Name) > maxDisplayNameRunes:
		return entrant, wsproto.Errorf(wsproto.CodeNameInvalid, "display_name may have %d characters", maxDisplayNameRunes)
	}
	if err := m.Outbound.Check(entrant.Contact.Target); err != nil {
		return entrant, wsproto.Errorf(wsproto.CodeMalformed, "contact_endpoint cannot be called: %v", err)
	}
	return entrant, nil
}

var (
	versionTwo  = regexp.MustCompile(`^(league\.)?v?2(\.|$)`)
	senderAlias = regexp.MustCompile(`^(?:player:)?P(\d{2,4})$`)
	notForNames = regexp.MustCompile(`[^\pL\p{Nd}]+`)
)

// wantedNumber is 3 for "player:P03", and 0 for a sender that asks for no id.
func wantedNumber(sender string) (number int) {
	if match := senderAlias.FindStringSubmatch(sender); match != nil {
		number, _ = strconv.Atoi(match[1]) // they are digits
	}
	return number
}

// accountName is unique, and recalls the display name for those who watch.
func accountName(displayName string) string {
	const stemRunes, suffixLength = 20, 8
	stem := []rune(notForNames.ReplaceAllString(norm.NFKC.String(displayName), "_"))
	trimmed := strings.Trim(string(stem[:min(len(stem), stemRunes)]), "_")
	return cmp.Or(trimmed, "player") + "-" + strings.ToLower(rand.Text()[:suffixLength])
}
