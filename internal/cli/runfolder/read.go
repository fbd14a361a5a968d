package runfolder

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/parlor/parlor/internal/cli/matchreport"
	"github.com/parlor/parlor/internal/contest"
	"github.com/parlor/parlor/internal/service/decode"
	"github.com/parlor/parlor/room"
)

const (
	recordExtension = ".json"
	// archiveExtension is for a game with no open record. The file is the room as a
	// server stores it.
	archiveExtension = ".room"
)

// ErrNoRun is the error for a folder that no run has written to.
var ErrNoRun = errors.New("the folder holds no run")

// Read returns the matches in a run folder so far. The run may be going on.
func Read(dir string) (*matchreport.Tally, error) {
	stored, err := readRun(dir)
	return stored.tally, err
}

type storedRun struct {
	plan  Plan
	tally *matchreport.Tally
	// journalBytes is the length of the journal's whole lines, and lastRoomID is from the last of them.
	journalBytes int64
	lastRoomID   string
}

func readRun(dir string) (storedRun, error) {
	plan, err := readPlan(filepath.Join(dir, planFile))
	if err != nil {
		return storedRun{}, err
	}
	usage, err := readUsage(filepath.Join(dir, usageFile))
	if err != nil {
		return storedRun{}, err
	}
	path := filepath.Join(dir, journalFile)
	journal, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return storedRun{}, err
	}
	// A last line with no end was cut short by a kill, or is being written.
	journal = journal[:bytes.LastIndexByte(journal, '\n')+1]
	stored := storedRun{plan: plan, tally: matchreport.NewTally(plan.Terms), journalBytes: int64(len(journal))}
	stored.tally.Models = usage
	number := 0
	// Somebody who deletes a damaged line may leave a blank one, and their editor a byte-order mark.
	for line := range bytes.Lines(bytes.TrimPrefix(journal, []byte("\ufeff"))) {
		number++
		if len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		var match matchreport.Match
		if err := json.Unmarshal(line, &match); err != nil || !fits(match, plan) {
			return storedRun{}, fmt.Errorf("%s: line %d is damaged; delete it, and its match will be played again", path, number)
		}
		stored.tally.Add(match)
		stored.lastRoomID = match.RoomID
	}
	return stored, nil
}

func readPlan(path string) (Plan, error) {
	var plan Plan
	isJSON, err := readJSON(path, &plan)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return Plan{}, ErrNoRun
	case err != nil:
		return Plan{}, err
	case plan.Format > planFormat:
		return Plan{}, fmt.Errorf("%s is from a newer version of Parlor", path)
	case !isJSON || !plan.isSound():
		return Plan{}, fmt.Errorf("%s is damaged, or is not from parlor match", path)
	}
	return plan, nil
}

// readJSON reads a file that an editor may have saved again in another encoding. isJSON
// reports whether its content could be decoded, and err is only about reading it.
func readJSON(path string, into any) (isJSON bool, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return false, err
	}
	text, encodingErr := decode.Text(data)
	return encodingErr == nil && json.Unmarshal(text, into) == nil, nil
}

// isSound reports whether parlor match could have written the plan.
func (p *Plan) isSound() bool {
	previous := contest.Stage{Players: 1, Cycles: 1}
	for _, stage := range p.Stages {
		if stage.Players <= previous.Players || stage.Cycles < previous.Cycles || stage.Cycles > math.MaxInt32 {
			return false
		}
		previous = stage
	}
	return p.Format >= 1 && len(p.Bots) > previous.Players && filepath.Base(p.GameID) == p.GameID && (p.SPRT == nil || p.SPRT.IsValid())
}

// fits reports whether every seat and bot that a match refers to exists.
func fits(m matchreport.Match, plan Plan) bool {
	isNoSeat := func(seat int) bool { return seat < 0 || seat >= len(m.Bots) }
	return m.Number > 0 && len(m.Bots) > 0 && len(m.Scores) == len(m.Bots) &&
		(plan.SPRT == nil || slices.Contains(m.Bots, 0)) &&
		!slices.ContainsFunc(m.Bots, func(index int) bool { return index < 0 || index >= len(plan.Bots) }) &&
		!slices.ContainsFunc(m.WinnerSeats, isNoSeat) &&
		!slices.ContainsFunc(m.Faults, func(fault matchreport.Fault) bool { return isNoSeat(fault.Seat) })
}

func recordPath(dir, gameID string, number int, extension string) string {
	return filepath.Join(dir, RecordsFolder, fmt.Sprintf("%s-%04d%s", gameID, number, extension))
}

func readRecord(dir, gameID string, number int) (*room.Record, error) {
	path := recordPath(dir, gameID, number, recordExtension)
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	record := new(room.Record)
	if err := json.Unmarshal(data, record); err != nil {
		return nil, fmt.Errorf("reading %s: %w", path, err)
	}
	return record, nil
}

// ReadArchive returns a match of a run folder in the form in which a hub's log holds it.
func ReadArchive(dir, gameID string, number int) ([]byte, error) {
	record, err := readRecord(dir, gameID, number)
	if errors.Is(err, fs.ErrNotExist) {
		return os.ReadFile(recordPath(dir, gameID, number, archiveExtension))
	}
	if err != nil {
		return nil, err
	}
	return record.Archive()
}
