// Notices prints the licence notices of all that a Go program contains: the standard library,
// each module that it links, and the files that those or the program embed.
//
//	notices ./cmd/parlor
//
// What is linked depends on GOOS, GOARCH and CGO_ENABLED, so set them as for the build.
// It fails if a module has no licence file.
package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strings"
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: notices PACKAGE")
		os.Exit(2)
	}
	if err := run(os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, "notices:", err)
		os.Exit(1)
	}
}

func run(program string) error {
	packages, err := listPackages(program)
	if err != nil {
		return err
	}
	toolchain, err := goCommand("env", "GOVERSION", "GOROOT")
	if err != nil {
		return err
	}
	version, root, _ := strings.Cut(strings.TrimSpace(string(toolchain)), "\n")
	standardLibrary := goPackage{Dir: root, Module: &module{Path: "Go", Version: version, Dir: root}}
	text, err := notices(append([]goPackage{standardLibrary}, packages...))
	if err != nil {
		return err
	}
	_, err = os.Stdout.WriteString(text)
	return err
}

// listPackages returns a program and all that it imports, except the standard library.
func listPackages(program string) ([]goPackage, error) {
	listing, err := goCommand("list", "-deps", "-json=ImportPath,Dir,EmbedFiles,Module", program)
	if err != nil {
		return nil, err
	}
	var packages []goPackage
	for decoder := json.NewDecoder(bytes.NewReader(listing)); decoder.More(); {
		var listed goPackage
		if err := decoder.Decode(&listed); err != nil {
			return nil, fmt.Errorf("reading the list of packages: %w", err)
		}
		if listed.Module != nil {
			packages = append(packages, listed)
		}
	}
	return packages, nil
}

func goCommand(args ...string) ([]byte, error) {
	command := exec.Command("go", args...)
	command.Stderr = os.Stderr
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w", args[0], err)
	}
	return output, nil
}
