package runfolder

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/parlor/parlor/internal/cli/bot"
)

// Usage returns what the run's language models have spent so far, by name. That includes
// matches that were dropped, since their tokens were paid for too.
func (f *Folder) Usage() (map[string]bot.Usage, error) {
	data, err := os.ReadFile(f.path(usageFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	var usage map[string]bot.Usage
	if err := json.Unmarshal(data, &usage); err != nil {
		return nil, fmt.Errorf("%s is damaged; delete it, and tokens will be counted afresh", f.path(usageFile))
	}
	return usage, nil
}

// SaveUsage replaces what [Folder.Usage] returns. It writes nothing for a run with no model.
func (f *Folder) SaveUsage(usage map[string]bot.Usage) error {
	if len(usage) == 0 {
		return nil
	}
	data, _ := json.Marshal(usage) // it holds only text and whole numbers
	return replaceFile(f.path(usageFile), append(data, '\n'))
}
