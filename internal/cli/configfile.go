package cli

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/alecthomas/kong"
	"github.com/pelletier/go-toml/v2"

	"github.com/parlor/parlor/internal/decode"
)

// ConfigFlag is embedded in a command. It names a TOML file whose keys are
// the command's other flags. A flag overrides a variable, which overrides the file.
type ConfigFlag struct {
	ConfigFile string `name:"config" placeholder:"FILE" help:"TOML file whose keys are these flags' names."`
}

// BeforeResolve is kong's hook, which the command inherits.
func (c *ConfigFlag) BeforeResolve(ctx *kong.Context) error {
	flags := ctx.Selected().Flags
	file := ctx.FlagValue(flags[slices.IndexFunc(flags, func(f *kong.Flag) bool { return f.Name == "config" })]).(string)
	if file == "" {
		return nil
	}
	settings, err := readSettings(file, flags)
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
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, errors.Unwrap(err) // the caller names the file
	}
	if data, err = decode.Text(data); err != nil {
		return nil, err
	}
	var document map[string]any
	if err := toml.Unmarshal(data, &document); err != nil {
		if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ := syntax.Position()
			return nil, fmt.Errorf(`line %d: %s (text goes in quotes, and a Windows path in single ones)`, line, strings.TrimPrefix(err.Error(), "toml: "))
		}
		return nil, err
	}
	settings := make(map[string]any)
	for _, key := range slices.Sorted(maps.Keys(document)) {
		name := strings.ReplaceAll(key, "_", "-")
		i := slices.IndexFunc(flags, func(flag *kong.Flag) bool { return flag.Name == name && name != "config" })
		if i < 0 {
			return nil, fmt.Errorf("there is no setting %q; did you mean %q?", key, nearestFlag(name, flags))
		}
		if settings[name], err = flagValue(document[key], flags[i]); err != nil {
			return nil, fmt.Errorf("%s %w", key, err)
		}
	}
	return settings, nil
}

func flagValue(value any, flag *kong.Flag) (any, error) {
	switch value := value.(type) {
	case map[string]any:
		return nil, errors.New("must not be a table")
	case []any:
		if !flag.IsSlice() {
			return nil, errors.New("takes one value, not a list")
		}
		for i, item := range value {
			value[i] = fmt.Sprint(item)
		}
		return value, nil
	default:
		// As text, a bare number is refused for a duration, not read as nanoseconds.
		return fmt.Sprint(value), nil
	}
}

func nearestFlag(name string, flags []*kong.Flag) string {
	return slices.MinFunc(flags, func(a, b *kong.Flag) int {
		return levenshtein.ComputeDistance(name, a.Name) - levenshtein.ComputeDistance(name, b.Name)
	}).Name
}
