package runfolder

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/parlor/parlor/internal/game/pgn"
	"github.com/parlor/parlor/room"
)

// openPGN opens the file of games. A match is added to it just after the journal, so the
// file is whole if it ends with the journal's last match. If not, it is written again.
func (f *Folder) openPGN(lastRoomID string) error {
	if f.Tally.GameID != "chess" {
		return nil
	}
	text, err := os.ReadFile(f.path(pgnFile))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	lastGame := text[max(0, bytes.LastIndex(text, []byte("[Event "))):]
	// A blank line follows a game's tags, and another its moves.
	isWhole := lastRoomID != "" && bytes.Contains(lastGame, []byte(lastRoomID)) && bytes.Count(lastGame, []byte("\n\n")) == 2
	if isWhole {
		f.pgn, err = openToAppend(f.path(pgnFile), int64(len(text)))
		return err
	}
	f.pgn, err = openToAppend(f.path(pgnFile), 0)
	if err != nil {
		return err
	}
	for _, match := range f.Tally.Matches() {
		record, err := readRecord(f.dir, f.Tally.GameID, match.Number)
		if err != nil {
			return fmt.Errorf("writing %s again: %w", pgnFile, err)
		}
		if err := f.appendPGN(record); err != nil {
			return err
		}
	}
	return nil
}

func (f *Folder) appendPGN(record *room.Record) error {
	if f.pgn == nil {
		return nil
	}
	text, err := pgn.Export(record)
	if err == nil {
		_, err = f.pgn.WriteString(text)
	}
	if err != nil {
		return fmt.Errorf("adding to %s: %w", pgnFile, err)
	}
	return nil
}
