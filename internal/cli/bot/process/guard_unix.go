//go:build unix

package process

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// A process that gets SIGKILL cannot clean up. So each program is the child of a
// guard: this same executable, started again under another name. The guard holds a
// pipe from its caller, the lifeline, which the system closes however the caller ends.
// The guard then asks the program to end, and kills whatever is left.

const guardName = "parlor-guard"

// The descriptors that a guard inherits beside the program's standard streams.
const (
	lifelineFD = 3 + iota
	reportFD
	programInputFD // the writing end, for the farewell
)

// The orders that a lifeline carries. Its end means orderStop.
const (
	orderStop = 's'
	orderKill = 'k'
)

// Doing this in init makes every executable that can start a program its own guard,
// whatever its main function is.
func init() {
	if len(os.Args) < 3 || os.Args[0] != guardName {
		return
	}
	for _, fd := range []int{lifelineFD, reportFD, programInputFD} {
		syscall.CloseOnExec(fd)
	}
	exit := guard(os.Args[1], os.Args[2:])
	_ = json.NewEncoder(os.NewFile(reportFD, "report")).Encode(exit) // the caller may be gone
	syscall.Exit(0)                                                  // unlike os.Exit, it does not wait for the race detector
}

// guard runs a program, and returns once it and its descendants have ended.
func guard(farewell string, args []string) Exit {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP)
	adoptOrphans()
	pid, err := syscall.ForkExec(args[0], args, &syscall.ProcAttr{Env: os.Environ(), Files: []uintptr{0, 1, 2}, Sys: programAttributes()})
	if err != nil {
		return Exit{Status: fmt.Sprintf("%s: %v", args[0], err), NotStarted: true}
	}
	closeFiles(os.Stdin, os.Stdout, os.Stderr)

	ended, childless := make(chan struct{}), make(chan struct{})
	var status syscall.WaitStatus
	go func() {
		defer close(childless)
		reapChildren(func(child int, how syscall.WaitStatus) {
			if child == pid {
				status = how
				close(ended)
			}
		})
	}()
	stop, kill := readOrders(os.NewFile(lifelineFD, "lifeline"))
	select {
	case <-stop:
	case <-signals:
	case <-ended:
	}

	strays := descendantsAboutToBeLost()
	select {
	case <-kill:
	case <-ended:
	default:
		go sayFarewell(os.NewFile(programInputFD, "input"), farewell)
		select {
		case <-kill:
		case <-ended:
		case <-time.After(exitGrace):
		}
	}
	killAll(append(strays, -pid), childless)
	select {
	case <-ended:
		return Exit{Status: describeStatus(status)}
	default:
		return Exit{Status: "it could not be killed"}
	}
}

// readOrders closes stop at the first order or the lifeline's end. If the order is
// to kill, it closes kill before that.
func readOrders(lifeline io.Reader) (stop, kill <-chan struct{}) {
	stopping, killing := make(chan struct{}), make(chan struct{})
	next := func() (isKill, ok bool) {
		var order [1]byte
		_, err := lifeline.Read(order[:])
		return order[0] == orderKill, err == nil
	}
	go func() {
		isKill, ok := next()
		if isKill {
			close(killing)
		}
		close(stopping)
		for ok && !isKill {
			isKill, ok = next()
			if isKill {
				close(killing)
			}
		}
	}()
	return stopping, killing
}

// sayFarewell blocks if the program has stopped reading.
func sayFarewell(input *os.File, farewell string) {
	if farewell != "" {
		fmt.Fprintln(input, farewell)
	}
	closeFiles(input)
}

// reapChildren returns once the guard has no children left.
func reapChildren(ended func(pid int, status syscall.WaitStatus)) {
	for {
		var status syscall.WaitStatus
		pid, err := syscall.Wait4(-1, &status, 0, nil)
		switch err {
		case nil:
			ended(pid, status)
		case syscall.EINTR:
		default:
			return
		}
	}
}

// killAll kills the given processes and groups, and then any descendant that remains,
// as one does that has left the program's group.
func killAll(pids []int, childless <-chan struct{}) {
	const (
		pause    = 10 * time.Millisecond
		patience = 5 * time.Second
	)
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); pids = descendants() {
		for _, pid := range pids {
			_ = syscall.Kill(pid, syscall.SIGKILL) // it may have ended already
		}
		select {
		case <-childless:
			return
		case <-time.After(pause):
		}
	}
}

// descendants lists the guard's children, their children and so on.
func descendants() []int {
	children := childrenByParent()
	found := children[os.Getpid()]
	for i := 0; i < len(found); i++ {
		found = append(found, children[found[i]]...)
		delete(children, found[i])
	}
	return found
}

func describeStatus(status syscall.WaitStatus) string {
	switch {
	case status.Signaled():
		return fmt.Sprint("signal: ", status.Signal())
	case status.ExitStatus() != 0:
		return fmt.Sprint("exit status ", status.ExitStatus())
	}
	return ""
}
