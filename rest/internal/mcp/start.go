package mcp

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"strings"
	"time"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/service/housebot"
	"github.com/parlor/parlor/wsproto"
)

const (
	// thinkingSec is what a room that a tool opens allows for a turn, and for getting ready.
	thinkingSec = 300
	// leaveTimeout bounds leaving the queue, which goes on when the client has hung up.
	leaveTimeout = 3 * time.Second
)

type startArguments struct {
	GameID   string          `json:"gameId"`
	Opponent names           `json:"opponent"`
	Options  json.RawMessage `json:"options"`
}

// names is a list of players, written as a JSON array or as one string with commas.
type names []string

func (n *names) UnmarshalJSON(data []byte) error {
	var joined string
	if err := json.Unmarshal(data, &joined); err != nil {
		return json.Unmarshal(data, (*[]string)(n))
	}
	*n = strings.Fields(strings.ReplaceAll(joined, ",", " "))
	return nil
}

func (c *call) startMatch(arguments startArguments) (answer, error) {
	info, err := c.game(arguments.GameID)
	if err != nil {
		return answer{}, err
	}
	given, err := readOptions(arguments.Options)
	if err != nil {
		return answer{}, err
	}
	if len(arguments.Opponent) == 0 && info.MinSeats > 1 {
		if len(given) > 0 {
			return answer{}, wsproto.Errorf(wsproto.CodeOptionInvalid, "options need an opponent, since matches from the queue have the server's own")
		}
		return c.queue(info.ID)
	}
	options, err := withTimeToThink(info, given)
	if err != nil {
		return answer{}, err
	}
	feed, err := c.challenge(info.ID, arguments.Opponent, options)
	if wsproto.CodeOf(err) == wsproto.CodePlayerNotFound {
		bots := strings.Join(c.House.BotsFor(info), ", ")
		return answer{text: "Next: call start_match with a player's name as opponent, or one of " + bots + "."}, err
	}
	if err != nil {
		return answer{}, err
	}
	return c.attend(feed)
}

// readOptions also takes an object that is wrapped in a string, as some clients send it.
func readOptions(data json.RawMessage) (options map[string]json.RawMessage, err error) {
	var wrapped string
	if err := json.Unmarshal(data, &wrapped); err == nil {
		data = []byte(wrapped)
	}
	if len(bytes.TrimSpace(data)) == 0 {
		return nil, nil
	}
	if err := json.Unmarshal(data, &options); err != nil {
		return nil, wsproto.Errorf(wsproto.CodeOptionInvalid, `options must be an object, such as {"turnSec":600}`)
	}
	// Models write null for what they mean to leave out.
	maps.DeleteFunc(options, func(_ string, value json.RawMessage) bool { return string(value) == "null" })
	return options, nil
}

// withTimeToThink returns the options, with [thinkingSec] for each time limit that they
// do not set.
func withTimeToThink(info engine.Info, given map[string]json.RawMessage) (json.RawMessage, error) {
	options := map[string]any{"readySec": thinkingSec}
	if given["clock"] == nil {
		options["turnSec"] = thinkingSec
	}
	for _, option := range info.Options {
		// This is how a game marks a limit that replaces turnSec: see engine.Option.
		if strings.HasSuffix(option.Name, "Sec") && option.Min > 0 {
			options[option.Name] = min(max(thinkingSec, option.Default), option.Max)
		}
	}
	for name, value := range given {
		options[name] = value
	}
	return json.Marshal(options)
}

// queue holds a ticket only for as long as the call lasts. A player who was matched
// between two calls would miss the ready check, which costs rating.
func (c *call) queue(gameID string) (answer, error) {
	ticket, err := c.Queue.Poll(c.ctx, c.caller.Player, gameID, c.caller.Limited)
	for err == nil && ticket.RoomID == nil {
		mayWait := c.pause()
		if !mayWait {
			ticket.RoomID, err = c.leaveQueue(ticket.TicketID)
			break
		}
		ticket, err = c.Queue.Poll(c.ctx, c.caller.Player, gameID, c.caller.Limited)
	}
	if err != nil {
		return answer{}, err
	}
	if ticket.RoomID == nil {
		return unmatched(gameID, "Nobody else came to the queue, and you have left it.",
			"call start_match again to wait longer, or give it an opponent such as "+housebot.Random), nil
	}
	return c.waitForTurn(roomArguments{*ticket.RoomID})
}

// leaveQueue returns the ticket's room if it was matched at the last moment.
func (c *call) leaveQueue(ticketID string) (*string, error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(c.ctx), leaveTimeout)
	defer cancel()
	err := c.Queue.Cancel(ctx, c.playerID(), ticketID)
	refusal, ok := errors.AsType[*wsproto.Error](err)
	switch {
	case ok && refusal.Code == wsproto.CodeTicketMatched:
		return new(fmt.Sprint(refusal.Details["roomId"])), nil
	case ok && refusal.Code == wsproto.CodeTicketNotFound:
		return nil, nil
	}
	return nil, err
}
