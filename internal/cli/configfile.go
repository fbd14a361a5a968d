package cli

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"unicode"

	"github.com/alecthomas/kong"

	"github.com/parlor/parlor/internal/cli/tomlfile"
)

// ConfigFlag is embedded in a command. It names a TOML file whose keys are
// the command's other flags. A flag overrides a variable, which overrides the file.
type ConfigFlag struct {
	ConfigFile string `name:"config" placeholder:"FILE" help:"TOML file whose keys are these flags' names."`
}

// BeforeResolve is a kong hook. It reads the file, and offers its values for the flags
// that are not otherwise set.
func (c *ConfigFlag) BeforeResolve(ctx *kong.Context) error {
	flags := ctx.Selected().Flags
	self := slices.IndexFunc(flags, func(f *kong.Flag) bool { return f.Name == "config" })
	file := ExpandHome(ctx.FlagValue(flags[self]).(string))
	if file == "" {
		return nil
	}
	settings, err := readSettings(file, slices.Concat(flags[:self], flags[self+1:]))
	if err != nil {
		return fmt.Errorf("config file %s: %w", file, err)
	}
	ctx.AddResolver(kong.ResolverFunc(func(_ *kong.Context, _ *kong.Path, flag *kong.Flag) (any, error) {
		if slices.ContainsFunc(flag.Envs, func(name string) bool { return os.Getenv(name) != "" }) {
			return nil, nil
		}
		return settings[flag.Name], nil
	}))
	return nil
}

// readSettings returns each flag's value as the command line would give it.
func readSettings(file string, flags []*kong.Flag) (map[string]any, error) {
	var document map[string]any
	_, err := tomlfile.Read(file, &document)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, flag := range flags {
		names = append(names, flag.Name)
	}
	settings := make(map[string]any)
	for _, key := range slices.Sorted(maps.Keys(document)) {
		name := strings.ReplaceAll(key, "_", "-")
		i := slices.Index(names, name)
		if i < 0 {
			return nil, fmt.Errorf("there is no setting %q%s", key, suggest(name, names))
		}
		settings[name], err = flagValue(document[key], flags[i])
		if err != nil {
			return nil, fmt.Errorf("%s %w", key, err)
		}
	}
	return settings, nil
}

func flagValue(value any, flag *kong.Flag) (_ any, err error) {
	list, ok := value.([]any)
	if !ok {
		return flagText(value)
	}
	if !flag.IsSlice() {
		return nil, errors.New("takes one value, not a list")
	}
	for i, item := range list {
		list[i], err = flagText(item)
		if err != nil {
			return nil, err
		}
	}
	return list, nil
}

// flagText converts any value to text, numbers included. Given a number, kong would read
// a duration as nanoseconds; given text, it asks for a unit.
func flagText(value any) (string, error) {
	if _, ok := value.(map[string]any); ok {
		return "", errors.New("must not be a table")
	}
	text := strings.TrimSpace(fmt.Sprint(value))
	if strings.ContainsFunc(text, unicode.IsControl) {
		return "", errors.New(`has a control character, such as the \t of "C:\temp"; a Windows path goes in single quotes`)
	}
	return text, nil
}
