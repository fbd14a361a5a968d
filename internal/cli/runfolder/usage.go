package runfolder

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"

	"github.com/parlor/parlor/internal/cli/bot"
)

// maxCount is beyond any real count, and low enough that sums of counts cannot overflow.
const maxCount int64 = 1e12

// readUsage returns what the run's language models have spent so far, by name. That includes
// matches that were dropped, since their tokens were paid for too.
func readUsage(path string) (map[string]bot.Usage, error) {
	var usage map[string]bot.Usage
	isJSON, err := readJSON(path, &usage)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	case !isJSON || slices.ContainsFunc(slices.Collect(maps.Values(usage)), hasImpossibleCount):
		return nil, fmt.Errorf("%s is damaged; delete it, and tokens will be counted afresh", path)
	}
	return usage, nil
}

func hasImpossibleCount(u bot.Usage) bool {
	counts := []int{u.Turns, u.PromptTokens, u.CompletionTokens, u.Retries, u.Fallbacks}
	return slices.Min(counts) < 0 || int64(slices.Max(counts)) > maxCount
}

// SaveUsage keeps what the models have spent. It writes nothing for a run with no model.
func (f *Folder) SaveUsage(usage map[string]bot.Usage) error {
	if len(usage) == 0 {
		return nil
	}
	data, _ := json.Marshal(usage) // it holds only text and whole numbers
	return replaceFile(f.path(usageFile), append(data, '\n'))
}
