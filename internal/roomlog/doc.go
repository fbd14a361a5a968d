// Package roomlog declares what the hub hands to storage, to other nodes and to
// the server's own transports, and what it needs back from them.
//
// Package room is public, and these links are not. Declaring them here keeps other
// modules from implementing them, so they can change from one release to the next.
package roomlog
