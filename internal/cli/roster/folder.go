package roster

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/parlor/parlor/internal/cli/bot/command"
)

// programExtensions mark a program whatever the file's mode, which an upload or an
// archive often loses.
var programExtensions = []string{".py", ".js", ".mjs", ".cjs", ".jar", ".exe", ".bat", ".cmd"}

// programStarts are the first bytes of a script, and of ELF and Mach-O executables.
var programStarts = []string{"#!", "\ufeff#!", "\x7fELF", "\xcf\xfa\xed\xfe", "\xca\xfe\xba\xbe"}

// pythonModules are those of Python's library that bots commonly load, directly or not.
// Python looks for a module beside the script first, so a file of such a name would be run
// in its place, inside the other bots.
var pythonModules = strings.Fields(`argparse bisect collections copy dataclasses datetime enum functools hashlib heapq
	inspect json keyword logging math numbers numpy operator pathlib queue random re statistics string struct
	threading token traceback types typing warnings`)

// checkModules refuses a folder in which one Python bot would take the place of a module
// that another may import.
func checkModules(dir string, programs []string) error {
	scripts := slices.DeleteFunc(slices.Clone(programs), func(file string) bool { return filepath.Ext(file) != ".py" })
	for _, file := range scripts {
		if len(scripts) > 1 && slices.Contains(pythonModules, stem(file)) {
			return fmt.Errorf("%s would run inside every bot that imports Python's %s; give it another name, such as %s_bot.py",
				filepath.Join(dir, file), stem(file), stem(file))
		}
	}
	return nil
}

// mainNames are what the program of a subfolder is called, before its extension.
var mainNames = []string{"main", "bot", "my_bot"}

// loadFolder makes a bot of each program in a folder, and of each subfolder with a main
// program. A bot runs in the folder that holds its program.
func loadFolder(dir string, warnings io.Writer) ([]Bot, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, fmt.Errorf("listing the bots: %w", err)
	}
	var programs, others []string
	var subfolders []Bot
	advice := ""
	for _, entry := range entries {
		name := entry.Name()
		if strings.HasPrefix(name, ".") || strings.HasPrefix(name, "_") {
			continue
		}
		path := filepath.Join(dir, name)
		mains := mainPrograms(path)
		switch {
		case isProgram(path):
			programs = append(programs, name)
		case len(mains) == 1:
			subfolders = append(subfolders, programBot(name, path, mains[0]))
		case entry.IsDir():
			advice = "parlor: a subfolder plays if it has one program named main, bot or my_bot, such as main.py\n"
			fallthrough
		default:
			others = append(others, oneLine(name))
		}
	}
	if len(others) > 0 {
		fmt.Fprintf(warnings, "parlor: in %s, these are not programs and do not play: %s\n%s", dir, strings.Join(others, ", "), advice)
	}
	if len(programs)+len(subfolders) == 0 {
		return nil, fmt.Errorf("%s holds no program: a bot is an executable, or a .py, .js or .jar file", dir)
	}
	if err := checkModules(dir, programs); err != nil {
		return nil, err
	}
	return botsOf(dir, programs, subfolders), nil
}

// botsOf returns the bots of a folder's programs and then its subfolders, under names that differ.
func botsOf(dir string, programs []string, subfolders []Bot) (bots []Bot) {
	stems := make(map[string]int)
	for _, file := range programs {
		stems[stem(file)]++
	}
	for _, file := range programs {
		name := stem(file)
		if stems[name] > 1 {
			name = file
		}
		bots = append(bots, programBot(name, dir, file))
	}
	for _, b := range subfolders {
		if stems[b.Name] > 0 {
			b.Name += "/"
		}
		bots = append(bots, b)
	}
	return bots
}

func programBot(name, dir, file string) Bot {
	return Bot{Name: name, Spec: "exec:" + command.Quote("./"+file), Dir: dir}
}

// mainPrograms returns none for a path that is no folder, or cannot be read.
func mainPrograms(dir string) (files []string) {
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return nil
	}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if slices.Contains(mainNames, strings.ToLower(stem(entry.Name()))) && isProgram(filepath.Join(dir, entry.Name())) {
			files = append(files, entry.Name())
		}
	}
	return files
}

func stem(file string) string { return strings.TrimSuffix(file, filepath.Ext(file)) }

// isProgram goes by a file's content rather than its mode, because on a memory stick or
// a shared drive every file is executable.
func isProgram(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	if slices.Contains(programExtensions, strings.ToLower(filepath.Ext(path))) {
		return true
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start, _ := io.ReadAll(io.LimitReader(file, 8)) // what cannot be read is no program
	return slices.ContainsFunc(programStarts, func(prefix string) bool { return strings.HasPrefix(string(start), prefix) })
}
