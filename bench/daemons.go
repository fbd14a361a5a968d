package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// daemon is a PostgreSQL or a NATS with its default settings. It shares this program's core.
type daemon struct {
	url     string
	process *exec.Cmd
	// data is empty for NATS.
	data string
}

func startNATS() *daemon {
	address := freeAddress()
	host, port, _ := strings.Cut(address, ":")
	d := &daemon{url: "nats://" + address, process: daemonCommand("/usr/sbin", "nats-server", "--addr", host, "--port", port)}
	d.start(func() error {
		conn, err := net.Dial("tcp", address)
		if err != nil {
			return err
		}
		return conn.Close()
	})
	return d
}

func startPostgres() *daemon {
	const tools = "/usr/lib/postgresql/*/bin"
	address := freeAddress()
	host, port, _ := strings.Cut(address, ":")
	// Unlike /tmp, /var/tmp is on a disk, and unlike bin, any user can reach it.
	d := &daemon{url: "postgres://parlor@" + address + "/postgres?sslmode=disable", data: must(os.MkdirTemp("/var/tmp", "parlor-bench-"))}
	owner := giveToPostgres(d.data)
	asOwner := func(name string, args ...string) *exec.Cmd {
		command := daemonCommand(tools, name, append(args, "-D", d.data)...)
		command.Dir, command.SysProcAttr.Credential = d.data, owner
		return command
	}
	check(asOwner("initdb", "-U", "parlor", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync").Run())
	d.process = asOwner("postgres", "-h", host, "-p", port, "-k", "")
	d.start(func() error { return daemonCommand(tools, "pg_isready", "-d", d.url).Run() })
	return d
}

// daemonCommand looks for a program on the PATH, and then where Debian puts it.
func daemonCommand(debianFolder, name string, args ...string) *exec.Cmd {
	installed := must(filepath.Glob(filepath.Join(debianFolder, name)))
	if _, err := exec.LookPath(name); err != nil && len(installed) > 0 {
		name = installed[len(installed)-1]
	}
	command := exec.Command(name, args...)
	command.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGQUIT}
	return command
}

// giveToPostgres returns the user who then owns the folder, or nil for this one. PostgreSQL
// refuses to run as root.
func giveToPostgres(folder string) *syscall.Credential {
	if os.Geteuid() != 0 {
		return nil
	}
	owner := must(user.Lookup("postgres"))
	uid, gid := must(strconv.Atoi(owner.Uid)), must(strconv.Atoi(owner.Gid))
	check(os.Chown(folder, uid, gid))
	return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
}

func (d *daemon) start(answers func() error) {
	check(d.process.Start())
	for began := time.Now(); answers() != nil; time.Sleep(20 * time.Millisecond) {
		if time.Since(began) > patience {
			panic(d.process.Path + " does not answer")
		}
	}
}

func (d *daemon) remove() {
	check(d.process.Process.Signal(syscall.SIGQUIT))
	_ = d.process.Wait() // it reports the signal
	check(os.RemoveAll(d.data))
}

// cpu includes the processes that the daemon has started, whether or not they have ended.
func (d *daemon) cpu() time.Duration {
	const (
		tick = 10 * time.Millisecond
		// These fields of /proc/PID/stat are the user and system time of ended children.
		childUser, childSystem = 15, 16
	)
	pid := d.process.Process.Pid
	total := cpuOf(pid)
	for child := range strings.FieldsSeq(string(must(os.ReadFile(fmt.Sprintf("/proc/%d/task/%[1]d/children", pid))))) {
		total += cpuOf(must(strconv.Atoi(child)))
	}
	stat := strings.Fields(string(must(os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid)))))
	return total + tick*time.Duration(must(strconv.Atoi(stat[childUser]))+must(strconv.Atoi(stat[childSystem])))
}
