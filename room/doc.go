// Package room is the hub that every move passes through. It knows no game, no
// HTTP and no SQL.
//
// Each live room has three parts. The table is a pure state machine that turns
// inputs into events. The room is the one writer: it feeds the table, commits what
// that produced to the [Log], and only then appends the events to the [Feed]. The
// feed is all that readers can reach: subscriptions, catch-up and snapshots are
// made from its events alone. So nothing is seen before it is durable, and a
// finished match reads the same way as a live one, without its engine.
package room
