package leaguerpc

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/parlor/parlor/internal/service/league"
)

// This file finds the names by which a player knows its calls.

// naming is a way to name every kind of message.
type naming int

const (
	byWrapping naming = iota // as the player's registration suggests
	byType
	byLowerCaseType
)

// parityChoose is the other name that players have for choose_parity.
const parityChoose = "parity_choose"

// name is a method or a tool, and the naming that it belongs to.
type name struct {
	text   string
	naming naming
}

// namesFor lists the names to try for a kind of message. The first is in the naming that
// the player has shown that it knows, or else in that of its wrapping.
func (c *client) namesFor(to league.Contact, k kind) []name {
	w := wrapping(to.Wrapping)
	names := []name{{w.nameOf(k), byWrapping}}
	if w == wrapMessage {
		return names // its calls carry no name
	}
	if k == chooseParity {
		names = append(names, name{parityChoose, byWrapping})
	}
	if w != wrapTyped {
		names = append(names, name{k.messageType, byType})
	}
	names = append(names, name{strings.ToLower(k.messageType), byLowerCaseType})
	if known, ok := c.namings.Get(to.Token); ok {
		i := slices.IndexFunc(names, func(n name) bool { return n.naming == known })
		names = slices.Concat(names[i:i+1], names[:i], names[i+1:])
	}
	return names
}

// postByAnyName sends a message by one name after another, for as long as the player does
// not understand it. If it understands none, the response is that to the first.
func (c *client) postByAnyName(ctx context.Context, to league.Contact, m message, understood func(response) bool) (got response, by naming) {
	names := c.namesFor(to, m.kind)
	for i, n := range names {
		next := c.post(ctx, to, m, n.text)
		if ctx.Err() != nil || understood(next) {
			return next, n.naming
		}
		if i == 0 {
			got = next
		}
	}
	return got, names[0].naming
}

var unknownName = regexp.MustCompile(`(?i)unknown (method|tool)|(method|tool)\b.* not found`)

// lacksMethod recognises "method not found", which MCP servers say in words.
func (r response) lacksMethod() bool {
	body := parseObject(r.body)
	return body.Get("error.code").Int() == rpcMethodNotFound || unknownName.MatchString(body.Get("error").Raw) ||
		body.Get("result.isError").Bool() && unknownName.MatchString(body.Get("result.content").Raw)
}
