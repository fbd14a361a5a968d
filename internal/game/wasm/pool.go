package wasm

import (
	"errors"
	"runtime"
)

// pool runs the calls of one plugin on a bounded number of instances.
//
// Every call begins in the quick lane, and one that turns out slow must move to
// the slow lane. So however many matches loop for ever, they share one narrow
// lane, while the plugin's other matches pass them.
type pool struct {
	program     *program
	quick, slow lane
	idle        chan *instance
}

// lane is a semaphore.
type lane chan struct{}

func (l lane) enter() { l <- struct{}{} }
func (l lane) leave() { <-l }

func newPool(p *program) *pool {
	cores := runtime.GOMAXPROCS(0)
	return &pool{program: p, quick: make(lane, cores), slow: make(lane, max(1, cores/4)), idle: make(chan *instance, cores)}
}

var errSlowLaneFull = errors.New("the slow lane is full")

// call passes the plugin's reply to accept. An instance is used again only if
// that succeeds.
func (p *pool) call(request []byte, accept func(reply []byte) error) error {
	held := p.quick
	held.enter()
	defer func() { held.leave() }()
	err := p.run(request, accept, func() error {
		select {
		case p.slow <- struct{}{}:
			held.leave()
			held = p.slow
			return nil
		default:
			return errSlowLaneFull
		}
	})
	if !errors.Is(err, errSlowLaneFull) {
		return err
	}
	// A call has no side effects, so it can give up its instance, wait for the slow lane
	// and start again.
	held.leave()
	held = p.slow
	held.enter()
	return p.run(request, accept, nil)
}

func (p *pool) run(request []byte, accept func([]byte) error, onSlow func() error) error {
	in, err := p.take()
	if err != nil {
		return err
	}
	watch := newStopwatch(p.program.limits.CallTime)
	watch.onSlow = onSlow
	reply, err := in.ask(watch, request)
	if err == nil {
		err = accept(reply)
	}
	if err != nil || in.bloated() {
		in.close()
		return err
	}
	select {
	case p.idle <- in:
	default:
		in.close()
	}
	return nil
}

func (p *pool) take() (*instance, error) {
	select {
	case in := <-p.idle:
		return in, nil
	default:
		return p.program.instantiate()
	}
}
