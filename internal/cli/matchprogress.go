package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/parlor/parlor/internal/lib/textwidth"
)

// progress is standard error with some lines at its foot that are written over. They are
// shown only on a terminal. It is safe for concurrent use.
type progress struct {
	out io.Writer
	// size gives the terminal's columns and rows. It is nil if out is no terminal.
	size func() (columns, rows int)

	mu sync.Mutex
	// lines are on the screen now.
	lines []string
}

func newProgress(stderr io.Writer) *progress {
	p := &progress{out: stderr}
	if file, ok := stderr.(*os.File); ok && isTerminal(file) && os.Getenv("TERM") != "dumb" {
		p.size = func() (int, int) {
			columns, rows, err := term.GetSize(int(file.Fd()))
			if err != nil || columns == 0 || rows == 0 {
				return 80, 24
			}
			return columns, rows
		}
	}
	return p
}

func (p *progress) isShown() bool { return p.size != nil }

// Write prints whole lines above the foot.
func (p *progress) Write(text []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.lines) == 0 {
		return p.out.Write(text)
	}
	// One write keeps the foot from flickering.
	_, err := io.WriteString(p.out, p.eraser()+strings.TrimSuffix(string(text), "\n")+"\n"+strings.Join(p.lines, ""))
	return len(text), err
}

// show replaces the foot, and cuts the text to fit: lines that wrapped or scrolled away
// could not be erased.
func (p *progress) show(text string) {
	if !p.isShown() {
		return
	}
	columns, rows := p.size()
	var lines []string
	for line := range strings.Lines(text) {
		if len(lines) < rows-1 {
			lines = append(lines, textwidth.Clip(strings.TrimSuffix(line, "\n"), columns-1)+"\n")
		}
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	fmt.Fprint(p.out, p.eraser()+strings.Join(lines, ""))
	p.lines = lines
}

// eraser returns the codes that move the cursor up over the foot, and clear from there.
func (p *progress) eraser() string {
	if len(p.lines) == 0 {
		return ""
	}
	return fmt.Sprintf("\r\x1b[%dA\x1b[J", len(p.lines))
}

func timeLeft(seconds float64) string {
	const longest = 30 * 24 * time.Hour
	if seconds > longest.Seconds() {
		return "no end in sight yet"
	}
	left := time.Duration(seconds * float64(time.Second)).Round(time.Second)
	return fmt.Sprintf("about %v left", left)
}
