package parlor

import (
	"reflect"
	"testing"

	"github.com/alecthomas/kong"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// leafCommands returns every command that can be run.
func leafCommands(t *testing.T) []*kong.Node {
	parser, err := kong.New(new(commands), kong.Vars{"server": "unused"})
	require.NoError(t, err)
	leaves := parser.Model.Leaves(true)
	require.NotEmpty(t, leaves)
	return leaves
}

func TestEveryCommandIsInAGroupOfTheHelp(t *testing.T) {
	for _, command := range leafCommands(t) {
		assert.NotNil(t, command.ClosestGroup(), command.Path())
	}
}

func TestAFlagTakesTheSameValuesInEveryCommand(t *testing.T) {
	type use struct {
		command string
		flag    *kong.Flag
	}
	valueType := func(flag *kong.Flag) reflect.Type {
		if flag.Target.Kind() == reflect.Pointer {
			return flag.Target.Type().Elem()
		}
		return flag.Target.Type()
	}
	earlier := make(map[string][]use)
	for _, command := range leafCommands(t) {
		for _, flags := range command.AllFlags(true) {
			for _, flag := range flags {
				// The first release gave this one two meanings, and programs rely on both.
				if flag.Name == "league" {
					continue
				}
				for _, other := range earlier[flag.Name] {
					where := "--" + flag.Name + " in " + other.command + " and " + command.Path()
					assert.Equal(t, valueType(other.flag).String(), valueType(flag).String(), where)
					assert.Equal(t, other.flag.Short, flag.Short, where)
					assert.Equal(t, other.flag.Enum, flag.Enum, where)
					if other.flag.PlaceHolder != "" && flag.PlaceHolder != "" {
						assert.Equal(t, other.flag.PlaceHolder, flag.PlaceHolder, where)
					}
				}
				earlier[flag.Name] = append(earlier[flag.Name], use{command.Path(), flag})
			}
		}
	}
}
