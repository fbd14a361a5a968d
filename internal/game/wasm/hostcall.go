package wasm

import (
	"fmt"
	"math/rand"
	"strings"

	"github.com/tetratelabs/wazero/api"
)

// The stopwatch counts at most maxInterval between two checkpoints, so no call from a guest
// to the host may work for long without reaching one. Of the WASI functions, random_get
// does its work in chunks, those that walk a list or a path have its length bounded, and
// the rest take constant time.

const (
	maxListItems = 1024 // as IOV_MAX on Linux
	maxPathBytes = 4096 // as PATH_MAX on Linux

	randomChunkBytes = 16 << 10
	// randomSeed is that of wazero's default source, whose bytes plugins may have come to rely on.
	randomSeed = 42
)

// checkLengths refuses a WASI call whose arguments ask for an unbounded amount of work.
func checkLengths(function api.FunctionDefinition, arguments []uint64) error {
	for i, name := range function.ParamNames() {
		var limit uint32
		switch {
		case name == "iovs_len", name == "nsubscriptions", strings.HasSuffix(name, "_data_len"):
			limit = maxListItems
		case strings.HasSuffix(name, "path_len"):
			limit = maxPathBytes
		default:
			continue
		}
		if length := api.DecodeU32(arguments[i]); length > limit {
			return fmt.Errorf("it called %s with %s %d, and the limit is %d", function.Name(), name, length, limit)
		}
	}
	return nil
}

// randomSource gives an instance the bytes of random_get, a chunk at a time.
type randomSource struct {
	instance *instance
	bytes    *rand.Rand
}

func newRandomSource(in *instance) randomSource {
	return randomSource{in, rand.New(rand.NewSource(randomSeed))}
}

func (r randomSource) Read(into []byte) (int, error) {
	abortOn(r.instance.stopwatch.checkpoint())
	return r.bytes.Read(into[:min(len(into), randomChunkBytes)])
}

// abortOn ends the guest's call if err is not nil. wazero recovers the panic, and
// returns err from that call.
func abortOn(err error) {
	if err != nil {
		panic(err)
	}
}
