package bot

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/parlor/parlor/internal/lib/safetext"
	"github.com/parlor/parlor/wsproto"
)

// FaultKind says how a bot failed.
type FaultKind string

// The kinds of fault.
const (
	Startup     FaultKind = wsproto.FaultStartup // it did not get ready in time, or could not be started
	Crash       FaultKind = wsproto.FaultCrash   // it ended without an answer
	Timeout     FaultKind = wsproto.FaultTimeout // it missed a turn's deadline
	Illegal     FaultKind = wsproto.FaultIllegal // its answers broke the rules
	Unavailable FaultKind = "unavailable"        // a model could not be asked
)

// Fault is one failure of a bot.
type Fault struct {
	Bot  string
	Kind FaultKind
	// What completes a sentence about the bot, such as "crashed (exit status 1)".
	What string
	// Stderr is the last lines that the program wrote to standard error.
	Stderr []string
	// Fatal reports that the run should stop. See [Config].FailFast and Trial.
	Fatal bool

	resigns bool
	// expected reports that the user asked for a forfeit in this case, so it ends no trial.
	expected bool
	// private follows What for the bot's owner, and is not reported to a server.
	private string
}

func faultf(kind FaultKind, format string, args ...any) *Fault {
	return &Fault{Kind: kind, What: fmt.Sprintf(format, args...), resigns: kind != Timeout}
}

// Error says what happened, for the bot's author.
func (f *Fault) Error() string {
	text := fmt.Sprintf("the bot %#q %s", f.Bot, f.What+f.private)
	if line := f.errorLine(); line != "" {
		text += ": " + line
	}
	return text
}

// Cause says what happened in brief, for an organiser: "crashed: ZeroDivisionError".
func (f *Fault) Cause() string {
	if line := f.errorLine(); line != "" {
		return "crashed: " + line
	}
	return f.What
}

// Report is the fault as a server takes it.
func (f *Fault) Report() wsproto.Fault {
	stderr := strings.Join(f.Stderr, "\n")
	stderr = strings.ToValidUTF8(stderr[max(0, len(stderr)-wsproto.MaxStderrBytes):], "")
	return wsproto.Fault{Kind: string(f.Kind), Cause: f.Cause(), Stderr: stderr}
}

// Forfeits reports whether the bot should resign. It need not if the room has acted on
// the fault. After a missed deadline the game's rule applies, and play may go on.
func (f *Fault) Forfeits() bool { return f.resigns }

// namesAnError matches the line of a stack trace that names the error, in Python,
// JavaScript, Java, Go and Rust. Only in Python is that the last line.
var namesAnError = regexp.MustCompile(`^([\w.]*(Error|Exception)\b|panic: |fatal error: |thread .* panicked)`)

// errorLine returns the line of standard error that best explains a crash, or "".
func (f *Fault) errorLine() string {
	if f.Kind != Crash || len(f.Stderr) == 0 {
		return ""
	}
	for _, line := range slices.Backward(f.Stderr) {
		if namesAnError.MatchString(printable(line)) {
			return printable(line)
		}
	}
	return printable(f.Stderr[len(f.Stderr)-1])
}

// printable removes what would move a terminal's cursor or change its colour.
func printable(line string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, safetext.WithoutTerminalCodes(line)))
}

// Faults counts one bot's faults. Its zero value is empty. It is not safe for
// concurrent use.
type Faults struct {
	ByKind map[FaultKind]int
	// Last is the latest fault of each kind.
	Last map[FaultKind]*Fault
}

// Add counts a fault.
func (f *Faults) Add(fault *Fault) {
	if f.ByKind == nil {
		f.ByKind = make(map[FaultKind]int)
	}
	if f.Last == nil {
		f.Last = make(map[FaultKind]*Fault)
	}
	f.ByKind[fault.Kind]++
	f.Last[fault.Kind] = fault
}

// Count returns the number of faults of all kinds.
func (f *Faults) Count() (count int) {
	for _, n := range f.ByKind {
		count += n
	}
	return count
}

// Print writes the count of each kind, with its latest fault and the lines of standard
// error that came before that. It writes nothing if there were no faults.
func (f *Faults) Print(w io.Writer, bot string) {
	const shownLines = 5
	if f.Count() > 0 {
		fmt.Fprintf(w, "faults of %s: %d\n", bot, f.Count())
	}
	for _, kind := range slices.Sorted(maps.Keys(f.ByKind)) {
		last := f.Last[kind]
		if last == nil {
			fmt.Fprintf(w, "  %s %d\n", kind, f.ByKind[kind])
			continue
		}
		fmt.Fprintf(w, "  %s %d, the last: %s\n", kind, f.ByKind[kind], last.What+last.private)
		for _, line := range last.Stderr[max(0, len(last.Stderr)-shownLines):] {
			fmt.Fprintf(w, "    | %s\n", printable(line))
		}
	}
}

// timedOut tells a turn's deadline from a turn that ended for another reason.
func timedOut(ctx context.Context) bool {
	return errors.Is(context.Cause(ctx), context.DeadlineExceeded)
}
