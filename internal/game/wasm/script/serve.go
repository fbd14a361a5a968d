package script

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"
	"time"
	"unicode/utf8"

	"github.com/dop251/goja"
	"github.com/dop251/goja/parser"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/internal/game/wasm/abi"
)

// maxStackBytes bounds the interpreter's own recursion, as a WebAssembly call stack is bounded.
const maxStackBytes = 100 << 20

// Doing this in init makes every program that can load a script its own worker, whatever
// its main function is.
func init() {
	if len(os.Args) != 1 || os.Args[0] != workerName {
		return
	}
	// During init the main goroutine is tied to its thread, which makes each switch dear.
	go func() {
		serve()
		exit()
	}()
	select {}
}

// exit, unlike os.Exit, does not wait for the race detector.
func exit() { syscall.Exit(0) }

// serve is the whole life of a worker process. It returns when its input ends, which it
// does however the server ends.
func serve() {
	// A service manager signals every process at once, and the server may need a last call.
	signal.Ignore(os.Interrupt, syscall.SIGTERM)
	time.Local = time.UTC // a script's dates must not depend on the machine
	debug.SetMaxStack(maxStackBytes)

	input := bufio.NewReader(os.Stdin)
	var program Program
	line, _ := input.ReadBytes('\n')
	if err := json.Unmarshal(line, &program); err != nil {
		return
	}
	dog := newWatchdog(program)
	script := &compiled{Program: program}
	for {
		request, err := input.ReadBytes('\n')
		if err != nil {
			return
		}
		current = newSession(program)
		dog.begin(current.vm)
		reply := script.answer(request)
		dog.end()
		if len(reply) > program.ReplyBytes {
			reply = errorReply(fmt.Errorf("its reply has %d bytes, and the limit is %d", len(reply), program.ReplyBytes))
		}
		if program.TakesNotes {
			sendNotes(current)
		}
		send(tagReply, reply)
	}
}

func sendNotes(s *session) {
	for _, warning := range s.warnings {
		send(tagNote, []byte("warning: "+strings.ReplaceAll(warning, "\n", " ")))
	}
	for line := range strings.Lines(string(s.printed)) {
		send(tagNote, []byte("printed: "+strings.TrimSpace(line)))
	}
}

// send writes a line to the server, and exits if that has gone. The line break in front
// ends any stray output.
func send(tag byte, text []byte) {
	line := append(append([]byte{'\n', tag}, text...), '\n')
	if _, err := os.Stdout.Write(line); err != nil {
		exit()
	}
}

// compiled holds what a worker keeps between calls. A script can change none of it.
type compiled struct {
	Program
	code *goja.Program
	game engine.Game
}

// answer runs the script from its first line in the current session, and then the request.
func (c *compiled) answer(request []byte) []byte {
	if err := c.prepare(); err != nil {
		return errorReply(current.withPrinted(err))
	}
	reply := abi.Answer(c.game, request)
	if current.failure != nil {
		return errorReply(current.withPrinted(current.failure))
	}
	return reply
}

func (c *compiled) prepare() (err error) {
	if c.code == nil {
		c.code, err = compile(c.Name, c.Source)
		if err != nil {
			return err
		}
	}
	if err := current.run(c.code); err != nil {
		return err
	}
	if c.game != nil {
		return nil
	}
	c.game, err = defineGame(current)
	if err == nil && c.TakesNotes {
		warnOfMissingNames(current, c.Source)
	}
	return err
}

func compile(name string, source []byte) (*goja.Program, error) {
	for i, line := range bytes.Split(source, []byte("\n")) {
		if !utf8.Valid(line) {
			return nil, fmt.Errorf("%s:%d: the text is not in UTF-8; save the file in that encoding", name, i+1)
		}
	}
	// A source map is a file that a comment in the script could make the parser read.
	tree, err := goja.Parse(name, string(source), parser.WithDisableSourceMaps)
	var code *goja.Program
	if err == nil {
		code, err = goja.CompileAST(tree, true)
	}
	syntax, ok := errors.AsType[*goja.CompilerSyntaxError](err)
	if !ok || syntax.File == nil {
		return code, err
	}
	at, advice := syntax.File.Position(syntax.Offset), ""
	if strings.Contains(syntax.Message, "reserved word") {
		advice = " (a script game is one file, without import or export)"
	}
	return nil, fmt.Errorf("%s:%d:%d: SyntaxError: %s%s", name, at.Line, at.Column, syntax.Message, advice)
}

func errorReply(err error) []byte {
	reply, _ := json.Marshal(abi.Reply{Error: fmt.Sprintf("%.4000s", err)}) // a string always encodes
	return reply
}
