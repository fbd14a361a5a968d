// Package runfolder keeps a run of local matches in a folder, from which it can be
// resumed and viewed.
//
// A match counts as played once its line is in the journal, which is written after its
// record. Everything else is derived from those two, so a run can be killed at any moment.
package runfolder

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/parlor/parlor/internal/cli/matchreport"
	"github.com/parlor/parlor/room"
)

// The names within a run folder.
const (
	planFile      = "run.json"
	journalFile   = "results.jsonl"
	standingsFile = "standings.csv"
	matchesFile   = "matches.csv"
	pgnFile       = "games.pgn"
	usageFile     = "models.json"
	lockFile      = ".lock"
	logsFolder    = "logs"
	// RecordsFolder holds a file for each match.
	RecordsFolder = "records"
)

// planFormat is the version of the folder's layout. Format 2 added the stages of a schedule.
const planFormat = 2

// Plan is what a run was asked to do.
type Plan struct {
	Format int `json:"format"`
	matchreport.Terms
	// Settings holds all else that decides what is played, under names that a message
	// can use, such as "--clock". An empty setting is the same as an absent one.
	Settings map[string]string `json:"settings"`
	// BotSettings holds more of them, by the name of the bot that they apply to. Bots may
	// share one. They are stored among Settings, so a plan that has been read has none here.
	BotSettings map[string]map[string]string `json:"-"`
}

// settingsFor returns the settings that are not empty, of a run with only the given bots.
func (p *Plan) settingsFor(bots []string) map[string]string {
	settings := make(map[string]string)
	maps.Copy(settings, p.Settings)
	for _, name := range bots {
		maps.Copy(settings, p.BotSettings[name])
	}
	maps.DeleteFunc(settings, func(_, value string) bool { return value == "" })
	return settings
}

// Folder is where a run is kept. It is not safe for concurrent use.
type Folder struct {
	// Tally holds the matches that had been played when the folder was opened. The caller
	// adds those that it saves.
	Tally *matchreport.Tally

	dir     string
	stored  storedRun // zero if the folder held no run
	lock    *flock.Flock
	journal *os.File
	pgn     *os.File // nil unless the game is chess
	logs    []*botLog
}

// Open locks and reads the run in dir, if there is one. It changes no run and makes no
// folder, which is left to [Folder.Begin]. The caller must close the folder.
func Open(dir string) (*Folder, error) {
	f := &Folder{dir: dir, Tally: matchreport.NewTally(matchreport.Terms{}), lock: flock.New(filepath.Join(dir, lockFile))}
	if _, err := os.Stat(f.path(planFile)); errors.Is(err, fs.ErrNotExist) {
		return f, nil
	}
	if err := f.takeLock(); err != nil {
		return nil, err
	}
	stored, err := readRun(dir)
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	f.stored, f.Tally = stored, stored.tally
	return f, nil
}

func (f *Folder) takeLock() error {
	if err := os.MkdirAll(f.dir, 0o777); err != nil {
		return err
	}
	locked, err := f.lock.TryLock()
	if err == nil && !locked {
		return fmt.Errorf("another parlor match is writing to %s", f.dir)
	}
	return err
}

// Setting returns a setting of the run that [Folder.Begin] would resume, or "" if there is no such run.
func (f *Folder) Setting(name string) string {
	if f.Tally.Count() == 0 {
		return ""
	}
	return f.stored.plan.Settings[name]
}

// Begin readies the folder for matches to be saved. It starts a run, or resumes the one that
// is there, which must have the same settings, apart from those of bots that join it. If
// anySeed is set, a run that is resumed keeps its own seed.
func (f *Folder) Begin(plan Plan, anySeed bool) error {
	var err error
	// A run that has played nothing, as after a first trial that failed, is simply replaced.
	if f.Tally.Count() == 0 {
		err = f.start(plan)
	} else {
		err = f.resume(plan, anySeed)
	}
	if err != nil {
		return err
	}
	if err := os.MkdirAll(f.path(RecordsFolder), 0o777); err != nil {
		return err
	}
	f.journal, err = openToAppend(f.path(journalFile), f.stored.journalBytes)
	if err != nil {
		return err
	}
	if err := f.openPGN(f.stored.lastRoomID); err != nil {
		return err
	}
	return f.openLogs()
}

func (f *Folder) path(names ...string) string { return filepath.Join(f.dir, filepath.Join(names...)) }

func (f *Folder) start(plan Plan) error {
	if f.stored.tally == nil {
		if err := f.takeUnused(); err != nil {
			return err
		}
	}
	_ = os.Remove(f.path(usageFile)) // only a run with a model has one
	f.Tally = matchreport.NewTally(plan.Terms)
	return f.writePlan(plan)
}

// takeUnused locks a folder that held no run, and refuses to write over what is in it.
func (f *Folder) takeUnused() error {
	if err := f.takeLock(); err != nil {
		return err
	}
	for _, name := range []string{journalFile, standingsFile, matchesFile, pgnFile, usageFile, RecordsFolder} {
		if _, err := os.Lstat(f.path(name)); !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("%s holds no run, but has a %s that would be overwritten; choose another folder", f.dir, name)
		}
	}
	return nil
}

// resume has the stored run take in any bots that the plan adds.
func (f *Folder) resume(plan Plan, anySeed bool) error {
	if err := f.checkSame(f.stored.plan, plan, anySeed); err != nil {
		return err
	}
	if len(plan.Bots) == len(f.stored.plan.Bots) {
		return nil
	}
	plan.Seed = f.stored.plan.Seed
	f.Tally.Terms = plan.Terms
	return f.writePlan(plan)
}

func (f *Folder) writePlan(plan Plan) error {
	plan.Format, plan.Settings = planFormat, plan.settingsFor(plan.Bots)
	data, err := json.MarshalIndent(plan, "", "  ")
	if err != nil {
		return err
	}
	return replaceFile(f.path(planFile), append(data, '\n'))
}

// Save keeps a match. archive is needed only if the game has no open record.
func (f *Folder) Save(match matchreport.Match, feed *room.Feed, archive []byte) error {
	record, err := f.saveRecord(match.Number, feed, archive)
	if err != nil {
		return fmt.Errorf("saving match %d: %w", match.Number, err)
	}
	line, _ := json.Marshal(match) // it holds only text and whole numbers
	if _, err := f.journal.Write(append(line, '\n')); err != nil {
		return fmt.Errorf("saving match %d: %w", match.Number, err)
	}
	for _, fault := range match.Faults {
		fmt.Fprintf(f.logs[match.Bots[fault.Seat]], "parlor: in match %d, the bot %s\n", match.Number, fault.What)
	}
	return f.appendPGN(record)
}

// saveRecord returns the record, or nil if the game has no open one.
func (f *Folder) saveRecord(number int, feed *room.Feed, archive []byte) (*room.Record, error) {
	if feed.Header().ClosedRecord {
		return nil, replaceFile(recordPath(f.dir, f.Tally.GameID, number, archiveExtension), archive)
	}
	record, err := feed.Record()
	if err != nil {
		return nil, err
	}
	record.Provenance = room.Provenance{Event: fmt.Sprintf("parlor match, seed %d", f.Tally.Seed), Round: number}
	var data bytes.Buffer
	if err := record.WriteJSON(&data); err != nil {
		return nil, err
	}
	return &record, replaceFile(recordPath(f.dir, f.Tally.GameID, number, recordExtension), data.Bytes())
}

// SaveTables writes the spreadsheets, given a report of the folder's tally.
func (f *Folder) SaveTables(report *matchreport.Report) error {
	return errors.Join(
		replaceFile(f.path(standingsFile), report.StandingsCSV()),
		replaceFile(f.path(matchesFile), f.Tally.MatchesCSV()),
	)
}

// Close closes the folder's files, and lets another process open it.
func (f *Folder) Close() error {
	files := []*os.File{f.journal, f.pgn}
	for _, log := range f.logs {
		files = append(files, log.file)
	}
	var err error
	for _, file := range files {
		if file != nil {
			err = errors.Join(err, file.Close())
		}
	}
	return errors.Join(err, f.lock.Unlock())
}

// replaceFile writes a file so that no reader, and no later run, finds a part of it. It
// syncs, or after a power cut the journal could list a match whose record is empty.
func replaceFile(path string, data []byte) error {
	partial := filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".part")
	file, err := os.Create(partial)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(partial, path)
}

// openToAppend opens a file for writing after its first keptBytes, and drops the rest.
func openToAppend(path string, keptBytes int64) (*os.File, error) {
	// Windows cannot truncate a file that was opened for appending.
	if err := os.Truncate(path, keptBytes); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
}
