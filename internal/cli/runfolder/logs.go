package runfolder

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"sync"
)

// maxLogBytes keeps a bot that prints without end from filling the disk.
const maxLogBytes = 64 << 20

// Log returns where the bot with that index may write. The writer is safe for concurrent
// use, and never fails, since a match should not end for want of its log.
func (f *Folder) Log(bot int) io.Writer { return f.logs[bot] }

func (f *Folder) openLogs() error {
	if err := os.MkdirAll(f.path(logsFolder), 0o777); err != nil {
		return err
	}
	for _, name := range fileNames(f.Tally.Bots) {
		file, err := os.OpenFile(f.path(logsFolder, name+".log"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
		if err != nil {
			return err
		}
		log := &botLog{file: file}
		f.logs = append(f.logs, log)
		log.size, err = file.Seek(0, io.SeekEnd)
		if err != nil {
			return err
		}
	}
	return nil
}

var (
	unsafeInName = regexp.MustCompile(`[^\pL\pM\pN_-]+`)
	deviceName   = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)?$`)
)

// fileNames returns a name for each bot that every system allows, and tells apart.
func fileNames(bots []string) []string {
	names, taken := make([]string, len(bots)), make(map[string]bool)
	for i, bot := range bots {
		name := strings.Trim(fmt.Sprintf("%.50s", unsafeInName.ReplaceAllString(bot, "_")), "_-")
		for taken[strings.ToLower(name)] || deviceName.MatchString(name) {
			name += fmt.Sprint("_", i+1)
		}
		names[i], taken[strings.ToLower(name)] = name, true
	}
	return names
}

type botLog struct {
	mu   sync.Mutex
	file *os.File
	size int64
}

func (l *botLog) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.size > maxLogBytes {
		return len(p), nil
	}
	_, _ = l.file.Write(p)
	l.size += int64(len(p))
	if l.size > maxLogBytes {
		fmt.Fprintf(l.file, "parlor: this log has reached %d MiB, and the rest is left out\n", maxLogBytes>>20)
	}
	return len(p), nil
}
