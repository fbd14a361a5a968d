package player

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"
	"unicode"
)

const maxSubjectBytes = 128

// byForeignToken returns the player of a token that another service signed, and creates
// them on first use.
func (s *Service) byForeignToken(ctx context.Context, c claims) (Player, error) {
	if err := cmp.Or(s.checkParties(c), checkSubject(c.Subject)); err != nil {
		return Player{}, err
	}
	player, err := s.store.PlayerByID(ctx, c.Subject)
	if errors.Is(err, ErrNotFound) {
		player, err = s.createForeign(ctx, c)
	}
	if err != nil {
		return Player{}, err
	}
	// Anybody may register any free name, so the holder of the key and the other service's
	// user are different people, even though their ids are spelt alike.
	if !player.Foreign {
		return Player{}, invalid("the token's sub is the id of a player who registered here with an API key, "+
			"and another service's token cannot act for them; use a sub that does not begin with %q", idPrefix)
	}
	return player, nil
}

// checkParties checks who issued a foreign token, and for whom.
func (s *Service) checkParties(c claims) error {
	audience, issuer := s.tokens.Audience, s.tokens.Issuer
	switch {
	case issuer != "" && c.Issuer != issuer:
		return invalid("the token's iss must be %q", issuer)
	case audience != "" && !slices.Contains(c.Audience, audience):
		return invalid("the token's aud must include %q", audience)
	case audience == "" && len(c.Audience) > 0:
		warned := s.warnedOfAudience.Swap(true)
		if !warned {
			s.tokens.Logger.Warn("a token has an aud claim, which is not checked; set --jwt-audience to refuse tokens meant for other services")
		}
	}
	return nil
}

// checkSubject refuses a sub that cannot be the id of any stored player.
func checkSubject(id string) error {
	if id == "" || len(id) > maxSubjectBytes || strings.HasPrefix(id, "house:") || strings.ContainsFunc(id, unicode.IsControl) {
		return invalid(`the token's sub must be a player id of 1 to %d bytes, with no control character, that does not begin with "house:"`,
			maxSubjectBytes)
	}
	return nil
}

// checkNewSubject refuses a sub that would make a troublesome id. Accounts that already
// have such an id keep working.
func checkNewSubject(id string) error {
	reordersText := func(r rune) bool { return unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) }
	switch {
	case strings.ContainsRune(id, unicode.ReplacementChar):
		// JSON decoding turns every invalid sequence into this character, so different
		// subjects would share one account.
		return invalid("the token's sub must be valid Unicode")
	case id != strings.TrimSpace(id), strings.ContainsFunc(id, reordersText):
		return invalid("the token's sub must be one line of text, with no space at either end and no direction mark")
	case id == ".", id == "..", strings.HasPrefix(id, exactPrefix):
		return invalid(`the token's sub must be usable in a URL's path: not "." or "..", and not beginning with %q`, exactPrefix)
	}
	return nil
}

func (s *Service) createForeign(ctx context.Context, c claims) (Player, error) {
	id := c.Subject
	if err := checkNewSubject(id); err != nil {
		return Player{}, err
	}
	claimed, _ := c.Name.(string)
	name, _ := normalizeName(claimed) // an invalid name comes back empty
	player, err := s.store.CreatePlayer(id, cmp.Or(name, strings.TrimPrefix(id, idPrefix), id), nil, time.Now())
	if errors.Is(err, ErrExists) {
		return s.store.PlayerByID(ctx, id) // another request has just taken the id
	}
	return player, err
}
