package localmatch

import (
	"cmp"
	"io"
	"slices"
	"sync"

	"github.com/parlor/parlor/internal/cli/bot"
	"github.com/parlor/parlor/internal/cli/matchreport"
	"github.com/parlor/parlor/internal/cli/roster"
)

// maxIdlePrograms bounds the memory of a large run. Programs beyond it end after each match.
const maxIdlePrograms = 64

// isTrial reports whether one program is being tried against built-in bots alone.
func isTrial(bots []roster.Bot) bool {
	programs := slices.DeleteFunc(slices.Clone(bots), func(b roster.Bot) bool { return bot.IsBuiltIn(b.Spec) })
	return len(programs) == 1
}

func (p *Plan) openBot(index int, log io.Writer) (*bot.Runner, error) {
	entrant, config := &p.Bots[index], p.BotConfig
	config.Name, config.Dir, config.Log = entrant.Name, entrant.Dir, log
	config.UCI.Options = slices.Concat(config.UCI.Options, entrant.Options)
	config.UCI.Nodes = cmp.Or(entrant.Nodes, config.UCI.Nodes)
	config.UCI.Depth = cmp.Or(entrant.Depth, config.UCI.Depth)
	runner, err := bot.Open(entrant.Spec, config)
	if err != nil {
		return nil, entrant.Wrap(err)
	}
	return runner, nil
}

// botPool lends runners to matches. A runner is in one match at a time, so its faults are
// that match's. It is safe for concurrent use.
type botPool struct {
	plan *Plan
	// originals holds, for each bot, the runner of which all that are lent are twins.
	originals []*bot.Runner
	// logs holds where each bot's output goes, by its player id.
	logs map[string]io.Writer
	// stopRun is told of a fatal fault.
	stopRun func(error)

	mu           sync.Mutex
	idle         map[lane][]*pooledRunner
	idlePrograms int
}

// lane is the matches that one process of a bot may play. A deal is played once in each
// seating, so a process that stays with one seating never meets a deal twice.
type lane struct{ bot, seating int }

type pooledRunner struct {
	*bot.Runner
	lane      lane
	isProgram bool
	// faults are those of the match at hand, and are added on its seat's goroutine.
	faults []*bot.Fault
}

func newBotPool(plan *Plan, logs []io.Writer, stopRun func(error)) (*botPool, error) {
	pool := &botPool{plan: plan, logs: make(map[string]io.Writer), stopRun: stopRun, idle: make(map[lane][]*pooledRunner)}
	for index := range plan.Bots {
		log := cmp.Or(plan.BotConfig.Log, plan.BotConfig.Stderr)
		if len(logs) > 0 {
			log = logs[index]
		}
		original, err := plan.openBot(index, log)
		if err != nil {
			pool.close()
			return nil, err
		}
		pool.originals = append(pool.originals, original)
		pool.logs[matchreport.PlayerID(index)] = log
	}
	return pool, nil
}

// take returns a runner of a bot for a match. The caller must release it.
func (p *botPool) take(index int, f fixture) (*pooledRunner, error) {
	fresh := &pooledRunner{lane: lane{bot: index}, isProgram: !bot.IsBuiltIn(p.plan.Bots[index].Spec)}
	if fresh.isProgram && !p.plan.NoMirror {
		fresh.lane.seating = f.Seating
	}
	if idle := p.takeIdle(fresh.lane); idle != nil {
		return idle, nil
	}
	var err error
	fresh.Runner, err = p.originals[index].Twin(func(fault *bot.Fault) {
		fresh.faults = append(fresh.faults, fault)
		if fault.Fatal {
			p.stopRun(fault)
		}
	})
	return fresh, err
}

func (p *botPool) takeIdle(wanted lane) *pooledRunner {
	p.mu.Lock()
	defer p.mu.Unlock()
	idle := p.idle[wanted]
	if len(idle) == 0 {
		return nil
	}
	runner := idle[len(idle)-1]
	p.idle[wanted] = idle[:len(idle)-1]
	if runner.isProgram {
		p.idlePrograms--
	}
	return runner
}

func (p *botPool) release(runner *pooledRunner) {
	kept := p.keepIdle(runner)
	if !kept {
		runner.Close()
	}
}

func (p *botPool) keepIdle(runner *pooledRunner) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if runner.isProgram {
		if p.idlePrograms == maxIdlePrograms {
			return false
		}
		p.idlePrograms++
	}
	p.idle[runner.lane] = append(p.idle[runner.lane], runner)
	return true
}

// close ends every process. All runners must have been released.
func (p *botPool) close() {
	var closing sync.WaitGroup
	for _, original := range p.originals {
		closing.Go(original.Close)
	}
	for _, runners := range p.idle {
		for _, runner := range runners {
			closing.Go(runner.Close)
		}
	}
	closing.Wait()
}

// takeFaults returns the faults of the match that the runner has played in a seat.
func (r *pooledRunner) takeFaults(seat int) (faults []matchreport.Fault) {
	for _, fault := range r.faults {
		faults = append(faults, matchreport.Fault{Seat: seat, Kind: fault.Kind, What: fault.What, Cause: fault.Cause(), Stderr: fault.Stderr})
	}
	r.faults = nil
	return faults
}
