// Package engine is the contract between Parlor and a game.
//
// A game author writes a state type with the four methods of [Rules] and passes
// its constructor to [Define]. The optional interfaces beside Rules add hidden
// information, pauses and timeout moves. Package enginetest checks the result.
// [Info] may also put the game into words: see [TextView], [Notation] and [Narrator].
//
// The server sees only [Game] and [Match], which speak JSON. Define implements
// them; so can a wrapper or a plugin host.
//
// Games are pure: the same seed, options and inputs give the same bytes. They
// read no clock, do no I/O, start no goroutine and never depend on map order.
// Time and randomness come from the [Step].
//
// # What a game costs
//
// A match is served by one goroutine at a time, so a state needs no lock. Each
// move encodes the public view, any seat views, and the legal actions of whoever is
// next; that is usually most of its cost. A restart applies every input of a live
// match again.
//
// # Compatibility
//
// No interface here will gain a method: a new ability comes as one more optional
// interface. Structs may gain fields whose zero value changes nothing, so build
// them with field names.
package engine
