package process

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
)

const (
	// MaxLineBytes leaves room for the rest of a frame of 64 KiB.
	MaxLineBytes = 60 << 10
	// logAllowance is how much a program may log between two things that it is sent.
	// It keeps a program that prints in an endless loop from filling the disk.
	logAllowance = 1 << 20
	// keptLines of standard error are remembered, which is enough for a stack trace.
	keptLines     = 50
	keptLineBytes = 300
)

// Line is a line of output, without its line ending or a byte order mark.
type Line struct {
	Text string
	// Cut reports that Text is only the first [MaxLineBytes] of the line.
	Cut bool
}

// scanLines reads to the end. It passes on a line that is too long as soon as it is
// known to be, since the end of that line may never come.
func scanLines(from io.Reader, each func(Line)) {
	reader := bufio.NewReaderSize(from, MaxLineBytes)
	for skipping := false; ; {
		data, err := reader.ReadSlice('\n')
		cut := errors.Is(err, bufio.ErrBufferFull)
		if !skipping && len(data) > 0 {
			text := strings.TrimPrefix(string(data), "\ufeff")
			each(Line{Text: strings.TrimRight(text, "\r\n"), Cut: cut})
		}
		if err != nil && !cut {
			return
		}
		skipping = cut
	}
}

// outputLog passes on what a program prints beside its answers.
type outputLog struct {
	out io.Writer

	mu     sync.Mutex
	logged int // bytes, since the allowance was renewed
	stderr []string
	// stray is the last line of output that was turned down since the allowance was renewed.
	stray string
}

func (l *outputLog) add(line Line) {
	l.mu.Lock()
	before := l.logged
	if before <= logAllowance {
		l.logged += len(line.Text) + 1
	}
	after := l.logged
	l.mu.Unlock()

	switch {
	case before > logAllowance:
	case after > logAllowance:
		fmt.Fprintf(l.out, "parlor: the bot has printed over %d MiB; the rest is left out until its next turn\n", logAllowance>>20)
	case line.Cut:
		fmt.Fprintln(l.out, line.Text+"…")
	default:
		fmt.Fprintln(l.out, line.Text)
	}
}

func (l *outputLog) addStray(line Line) {
	l.add(line)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.stray = line.Text
}

func (l *outputLog) lastStray() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.stray
}

func (l *outputLog) addStderr(line Line) {
	l.add(line)
	if strings.TrimSpace(line.Text) == "" {
		return
	}
	kept := strings.ToValidUTF8(line.Text[:min(len(line.Text), keptLineBytes)], "")
	l.mu.Lock()
	defer l.mu.Unlock()
	l.stderr = append(l.stderr[max(0, len(l.stderr)+1-keptLines):], kept)
}

func (l *outputLog) renewAllowance() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.logged, l.stray = 0, ""
}

func (l *outputLog) lastStderr() []string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.stderr)
}
