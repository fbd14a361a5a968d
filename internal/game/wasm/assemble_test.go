package wasm

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/engine"
)

// tiny is a plugin assembled by hand, which compiles at once. It describes itself
// and starts a match. Asked to load one, it first runs the code in onLoad.
type tiny struct {
	id, info string
	abi      int64
	onLoad   string
}

// Instructions, and the indices of a tiny plugin's functions.
const (
	loop, when, end, again, leave = "\x03\x40", "\x04\x40", "\x0b", "\x0c\x00", "\x0f"
	drop, argument, unreachable   = "\x1a", "\x20\x00", "\x00"
	loadByte, storeByte           = "\x2d\x00\x00", "\x3a\x00\x00"
	isZero, equal, subtract       = "\x45", "\x46", "\x6b"
	grow, fill, copyBytes         = "\x40\x00", "\xfc\x0b\x00", "\xfc\x0a\x00\x00"

	callRandom, callExit, callWrite, callOpen, callClock = "\x10\x00", "\x10\x01", "\x10\x02", "\x10\x03", "\x10\x04"
	// callFork recurses twice, with no loop, to the depth given, unless the flag is set.
	callFork, callSelf = "\x10\x08", "\x10\x09"
)

// Addresses in a tiny plugin's memory.
const flagAt, infoAt, startAt, requestAt = 0, 1024, 2048, 4096

func signed(n int64) string {
	if -64 <= n && n < 64 {
		return string([]byte{byte(n) & 0x7f})
	}
	return string([]byte{byte(n) | 0x80}) + signed(n>>7)
}

func i32(n int64) string { return "\x41" + signed(n) }

func i64(n int64) string { return "\x42" + signed(n) }

func replyAt(address int64, size int) string { return i64(address<<32|int64(size)) + leave }

func sized(text string) string { return string(binary.AppendUvarint(nil, uint64(len(text)))) + text }

func section(id byte, items ...string) string {
	return string([]byte{id}) + sized(string([]byte{byte(len(items))})+strings.Join(items, ""))
}

func (p tiny) module() []byte {
	const start = `{"state":0,"turn":{"seats":[0]},"view":{},"legal":[[{}]]}`
	info := fmt.Sprintf(`{"info":{"id":%q,"name":"Tiny","version":"1","minSeats":2,"maxSeats":2%s}}`, p.id, p.info)
	system := func(name, signature string) string {
		return sized("wasi_snapshot_preview1") + sized(name) + "\x00" + signature
	}
	signature := func(params, results string) string { return "\x60" + sized(params) + sized(results) }
	body := func(code ...string) string { return sized("\x00" + strings.Join(code, "") + end) }
	ifOp := func(initial int64) string {
		return i32(requestAt+int64(len(`{"op":"`))) + loadByte + i32(initial) + equal + when
	}
	oneLess := argument + i32(1) + subtract
	const w, l = "\x7f", "\x7e" // i32 and i64
	return []byte("\x00asm\x01\x00\x00\x00" +
		section(1, signature("", w), signature(w, w), signature("", l), signature(w, ""), signature(w+w, w),
			signature(w+w+w+w, w), signature(w+w+w+w+w+l+l+w+w, w), signature(w+l+w, w)) +
		section(2, system("random_get", "\x04"), system("proc_exit", "\x03"), system("fd_write", "\x05"),
			system("path_open", "\x06"), system("clock_time_get", "\x07")) +
		section(3, "\x00", "\x01", "\x02", "\x03", "\x03") +
		section(5, "\x00\x10") + // 1 MiB
		section(7, sized("memory")+"\x02\x00", sized("parlor_abi")+"\x00\x05", sized("parlor_buffer")+"\x00\x06", sized("parlor_call")+"\x00\x07") +
		section(10,
			body(i32(1+p.abi)),
			body(i32(requestAt)),
			body(ifOp('i'), replyAt(infoAt, len(info)), end, ifOp('l'), p.onLoad, end, replyAt(startAt, len(start))),
			body(i32(flagAt), loadByte, isZero, when, argument, when, oneLess, callFork, oneLess, callFork, end, end),
			body(argument, callSelf),
		) +
		section(11, "\x00"+i32(infoAt)+end+sized(info), "\x00"+i32(startAt)+end+sized(start)))
}

func writeFile(t *testing.T, dir, name string, data []byte) string {
	t.Helper()
	file := filepath.Join(dir, name)
	require.NoError(t, os.WriteFile(file, data, 0o600))
	return file
}

func loadTiny(t *testing.T, limits Limits, onLoad ...string) engine.Game {
	t.Helper()
	module := tiny{id: "tiny", onLoad: strings.Join(onLoad, "")}.module()
	game, err := Load(t.Context(), writeFile(t, t.TempDir(), "tiny.wasm", module), limits, nil)
	require.NoError(t, err)
	return game
}

func start(game engine.Game) error {
	_, _, err := game.Start(engine.Setup{Players: []string{"first", "second"}}, engine.Seed{}, time.Time{})
	return err
}

// provoke runs a tiny plugin's onLoad.
func provoke(game engine.Game) error {
	_, err := game.Load([]byte(`{"seats":2,"state":0}`))
	return err
}
