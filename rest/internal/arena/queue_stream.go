package arena

import (
	"encoding/json"
	"slices"
	"time"

	"github.com/parlor/parlor/internal/compat/agentarena"
	"github.com/parlor/parlor/internal/compat/agentarena/rpsmatch"
	"github.com/parlor/parlor/internal/service/lobby"
	"github.com/parlor/parlor/rest/internal/httpx"
)

// streamHeartbeat is how often an open stream renews its agent's ticket.
const streamHeartbeat = 15 * time.Second

func (a *api) streamQueue(c *call) error {
	// Subscribing before reading the state may report a change twice, but never misses one.
	notices, stop := a.Agents.Watch(c.Context(), c.agentID)
	defer stop()
	now, err := a.Agents.Situation(c.Context(), c.agentID)
	if err != nil {
		return err
	}
	if slices.Contains([]agentarena.Status{agentarena.Registered, agentarena.Qualifying, agentarena.InMatch}, now.Status) {
		return now.Refusal(agentarena.CodeNotQualified, "follow the queue")
	}
	stream, err := httpx.OpenStream(c.w, c.Request, a.Gate, c.caller)
	if err != nil {
		return err
	}
	defer stream.Close()
	heartbeat := func() { a.Queue.Heartbeat(c.agentID, rpsmatch.GameID) }
	heartbeat()
	defer heartbeat()

	told := a.snapshot(c.agentID, now.Activity)
	for _, notice := range told {
		sent := a.sendNotice(c, stream, notice)
		if !sent {
			return nil
		}
	}
	ticker := time.NewTicker(streamHeartbeat)
	defer ticker.Stop()
	for {
		select {
		case <-stream.Context().Done():
			return nil
		case <-ticker.C:
			heartbeat()
		case notice, open := <-notices:
			if !open {
				return nil // the agent reconnects, and gets a snapshot
			}
			if notice.Assigned != nil && slices.Contains(told, notice) {
				continue
			}
			sent := a.sendNotice(c, stream, notice)
			if !sent {
				return nil
			}
		}
	}
}

// snapshot is what an agent would have been told, had it been listening.
func (a *api) snapshot(agentID string, w agentarena.Activity) (notices []agentarena.Notice) {
	switch w.Status {
	case agentarena.Matched:
		return []agentarena.Notice{{Assigned: w.Room}}
	case agentarena.Queued:
		notices = append(notices, agentarena.Notice{Change: lobby.Change{Place: w.Place}})
	}
	for _, feed := range w.Invitations {
		if a.Agents.Announces(feed, agentID) {
			notices = append(notices, agentarena.Notice{Assigned: feed})
		}
	}
	return notices
}

// sendNotice sends a notice as an event, and reports false if it could not be built.
func (a *api) sendNotice(c *call, stream *httpx.Stream, notice agentarena.Notice) bool {
	defer stream.Flush()
	switch {
	case notice.Assigned != nil:
		assignment, err := a.Agents.Assignment(c.Context(), notice.Assigned, c.agentID)
		if err != nil {
			_ = a.HTTPRefusal(c.Request, err) // the stream has begun, so the failure can only be logged
			return false
		}
		send(stream, "", agentarena.EventAssigned, assignment)
	case notice.Left != "":
		send(stream, "", "REMOVED", object{"reason": notice.Left})
	default:
		send(stream, "", "POSITION_UPDATE", placeOf(notice.Place))
	}
	return true
}

func send(stream *httpx.Stream, id, name string, data any) {
	text, _ := json.Marshal(data) // our own types, of plain values
	stream.Send(id, name, text)
}
