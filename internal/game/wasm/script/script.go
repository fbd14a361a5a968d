// Package script runs games that are written in JavaScript, as one more carrier of the
// plugin ABI. docs/script-games.md describes what a script sees.
//
// The interpreter cannot bound its own memory, nor interrupt a built-in function. So it
// runs in a [Worker], a child process that can be killed. The child is this same executable,
// which the package's init function takes over before main can run. There, the script's
// functions become an [engine.Define] game, and package abi answers requests about it,
// just as in a plugin that is written in Go.
package script

import (
	"bytes"
	_ "embed" // for the declarations
	"fmt"
	"time"
)

// Declarations describes a script's contract to editors, in TypeScript.
//
//go:embed parlor.d.ts
var Declarations string

// Program is a script, with the limits that it runs under.
type Program struct {
	// Name is the file's name, for error messages.
	Name   string
	Source []byte
	// MemoryBytes bounds what one call holds at a time.
	MemoryBytes uint64
	// CallTime bounds the processor time of one call. After QuickTime a call counts as slow.
	CallTime, QuickTime time.Duration
	ReplyBytes          int
	// TakesNotes makes each call report what the script printed, and warn of likely mistakes.
	TakesNotes bool
}

func (p Program) errMemory() error {
	return fmt.Errorf("it used more than the limit of %d MiB of memory", p.MemoryBytes>>20)
}

// inBuiltIn words the breach of a limit for which the process had to end, so that no line is known.
func (p Program) inBuiltIn(breach error) error {
	return fmt.Errorf("%s: %w, in a built-in function", p.Name, breach)
}

// DefinesGame reports whether JavaScript is meant as a game, without running it.
func DefinesGame(source []byte) bool {
	// Without its zero bytes, a file in UTF-16 is recognised too, and can be told its fault.
	return bytes.Contains(bytes.ReplaceAll(source, []byte{0}, nil), []byte("defineGame"))
}

// workerName is the first argument of a worker process, and so its name in ps.
const workerName = "parlor-script-worker"

// A worker reads lines of JSON: its [Program], and then requests. It writes lines that begin
// with one of these bytes. Any other line is stray output, as from a crash.
const (
	tagReply   = 1 // the rest of the line answers the request
	tagSlow    = 2 // the call is slow and still running; repeated at intervals
	tagFailure = 3 // the rest of the line says why the worker is about to exit
	tagNote    = 4 // the rest of the line is for the script's author; a reply follows
)
