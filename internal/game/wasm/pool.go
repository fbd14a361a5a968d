package wasm

import (
	"errors"
	"fmt"
	"runtime"
	"sync/atomic"
)

// runner runs a plugin, for one call at a time: it is a WebAssembly instance or a
// script's worker. After an error it must be closed.
type runner interface {
	// Ask returns the reply to a request. If the call turns out slow, it asks onSlow,
	// unless that is nil, whether the call may go on.
	Ask(request []byte, onSlow func() error) ([]byte, error)
	// Reusable reports whether it is fit for another call.
	Reusable() bool
	Close()
}

// pool runs the calls of one plugin on a bounded number of runners.
//
// Every call begins in the quick lane, and one that turns out slow must move to
// the slow lane. So however many matches loop for ever, they share one narrow
// lane, while the plugin's other matches pass them.
type pool struct {
	newRunner   func() (runner, error)
	quick, slow lane
	idle        chan runner
	closed      atomic.Bool
}

// lane is a semaphore.
type lane chan struct{}

func (l lane) enter() { l <- struct{}{} }
func (l lane) leave() { <-l }

func newPool(newRunner func() (runner, error)) *pool {
	cores := runtime.GOMAXPROCS(0)
	return &pool{newRunner: newRunner, quick: make(lane, cores), slow: make(lane, max(1, cores/4)), idle: make(chan runner, cores)}
}

var errSlowLaneFull = errors.New("the slow lane is full")

// call passes the plugin's reply to accept. A runner is used again only if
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
	// A call has no side effects, so it can give up its runner, wait for the slow lane
	// and start again.
	held.leave()
	held = p.slow
	held.enter()
	return p.run(request, accept, nil)
}

func (p *pool) run(request []byte, accept func([]byte) error, onSlow func() error) error {
	r, err := p.take()
	if err != nil {
		return err
	}
	reply, err := r.Ask(request, onSlow)
	if err != nil {
		r.Close()
		return withRequest(err, request)
	}
	if err := accept(reply); err != nil || !r.Reusable() {
		r.Close()
		return err
	}
	select {
	case p.idle <- r:
	default:
		r.Close()
	}
	if p.closed.Load() {
		p.close()
	}
	return nil
}

// withRequest adds the start of a request to the failure that it caused, so that the
// plugin's author can repeat it.
func withRequest(err error, request []byte) error {
	return fmt.Errorf("%w\nthe request was: %.*s", err, maxPrintedBytes, request)
}

func (p *pool) take() (runner, error) {
	select {
	case r := <-p.idle:
		return r, nil
	default:
		return p.newRunner()
	}
}

// close closes the idle runners. Later calls still work, but keep no runner.
func (p *pool) close() {
	p.closed.Store(true)
	for {
		select {
		case r := <-p.idle:
			r.Close()
		default:
			return
		}
	}
}
