// Package wsproto declares the JSON that Parlor's native protocol carries: the
// frames of the WebSocket, and the events, rooms and errors that REST and SSE
// share with it. docs/protocol.md says when each is sent.
//
// A later version may add types of frame, fields, error codes and reasons, so a
// client ignores those that it does not know. Build structs with field names.
package wsproto

// Close codes that the server uses, beside the standard ones.
const (
	CloseRestart      = 1012 // reconnect with sinceSeq
	CloseTryLater     = 1013 // too slow, or overloaded: reconnect with sinceSeq
	CloseUnauthorized = 4401 // the credential is missing, wrong or revoked
)
