package process

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"sync"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

// resumeProcess resumes by a process's handle. The documented call needs that of its
// first thread, which os/exec does not keep.
var resumeProcess = windows.NewLazySystemDLL("ntdll.dll").NewProc("NtResumeProcess")

// tree is a program and its descendants, in a job object. Windows kills them when the
// job's only handle is closed, which it does itself however this process ends.
type tree struct {
	program  *exec.Cmd
	stdin    *os.File
	farewell string
	job      windows.Handle

	stopping, killing sync.Once
}

func startTree(spec Spec, streams *pipes) (*tree, error) {
	job, err := newJob()
	if err != nil {
		return nil, fmt.Errorf("making a job object: %w", err)
	}
	program := exec.Command(spec.Args[0], spec.Args[1:]...)
	program.Env, program.Dir = spec.Env, spec.Dir
	program.Stdin, program.Stdout, program.Stderr = streams.stdin.reader, streams.stdout.writer, streams.stderr.writer
	// It starts suspended so that it has no child before it is in the job, and in a
	// group of its own so that Ctrl-C at the console does not reach it.
	program.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_SUSPENDED | windows.CREATE_NEW_PROCESS_GROUP}
	t := &tree{program: program, stdin: streams.stdin.writer, farewell: spec.Farewell, job: job}
	if err := program.Start(); err != nil {
		t.kill()
		return nil, err
	}
	closeFiles(streams.stdin.reader) // so that a write fails once the program has ended
	if err := t.enterJobAndResume(); err != nil {
		_ = program.Process.Kill()
		t.wait()
		return nil, fmt.Errorf("putting it in a job object: %w", err)
	}
	return t, nil
}

func newJob() (windows.Handle, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return 0, err
	}
	limits := new(windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION)
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	// The call takes the address as a number, so the limits must not move meanwhile.
	var pinned runtime.Pinner
	pinned.Pin(limits)
	defer pinned.Unpin()
	_, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(limits)), uint32(unsafe.Sizeof(*limits)))
	if err != nil {
		_ = windows.CloseHandle(job)
		return 0, err
	}
	return job, nil
}

func (t *tree) enterJobAndResume() error {
	const access = windows.PROCESS_SET_QUOTA | windows.PROCESS_TERMINATE | windows.PROCESS_SUSPEND_RESUME
	handle, err := windows.OpenProcess(access, false, uint32(t.program.Process.Pid))
	if err != nil {
		return err
	}
	defer windows.CloseHandle(handle) //nolint:errcheck // the handle is valid
	if err := windows.AssignProcessToJobObject(t.job, handle); err != nil {
		return err
	}
	status, _, _ := resumeProcess.Call(uintptr(handle))
	if status != 0 {
		return windows.NTStatus(status)
	}
	return nil
}

func (t *tree) stop() {
	t.stopping.Do(func() {
		time.AfterFunc(exitGrace, t.kill)
		go func() { // the write blocks if the program has stopped reading
			if t.farewell != "" {
				fmt.Fprintln(t.stdin, t.farewell)
			}
			closeFiles(t.stdin)
		}()
	})
}

func (t *tree) kill() {
	t.killing.Do(func() {
		_ = windows.TerminateJobObject(t.job, 1) // closing the handle kills too, but with status 0
		_ = windows.CloseHandle(t.job)
	})
}

func (t *tree) wait() *Exit {
	err := t.program.Wait()
	t.kill()
	if err != nil {
		return &Exit{Status: err.Error()}
	}
	return new(Exit)
}

// awaitDrained returns once the program's input is empty, or [os.ErrClosed] if the
// program has ended. On a pipe, FlushFileBuffers waits until all has been read.
func (p *Process) awaitDrained(ctx context.Context) error {
	flushed := make(chan error, 1)
	go func() { flushed <- p.stdin.writer.Sync() }()
	select {
	case err := <-flushed:
		if err != nil {
			return os.ErrClosed
		}
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
