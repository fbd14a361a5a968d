// Package room is the hub that every move passes through. It runs rooms of any
// [github.com/parlor/parlor/engine.Game], and knows no game, no HTTP and no SQL.
//
// A program makes a [Hub], opens rooms with [Hub.Create], sends players' commands
// with [Hub.Do], and reads each room through its [Feed]. A hub made this way keeps its
// rooms in memory. For one that stores them and serves them over the network, use
// [github.com/parlor/parlor.New].
//
// # How a room works
//
// Each live room has three parts. The table is a pure state machine that turns
// inputs into events. The room is the only writer: it gives inputs to the table,
// commits the resulting events to the log, and only then appends them to the feed.
// The feed is all that readers can reach, and it builds subscriptions, catch-up and
// snapshots from its events alone. So nothing is seen before it is durable, and a
// finished match reads the same way as a live one, without its game.
//
// # Compatibility
//
// Structs may gain fields, so build them with field names. A field, method or
// function that mentions a type from an internal package is for Parlor's own server,
// and may change in any release.
package room
