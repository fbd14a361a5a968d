package enginetest_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/engine"
	"github.com/parlor/parlor/engine/enginetest"
)

// oneMove is a game that its first move wins.
type oneMove struct{}

func (*oneMove) Turn() engine.Turn    { return engine.TurnOf(0) }
func (*oneMove) View() any            { return struct{}{} }
func (*oneMove) Legal(int) []struct{} { return []struct{}{{}} }

func (*oneMove) Apply(step *engine.Step, seat int, _ struct{}) error {
	step.Finish(engine.Win(seat, "moved"))
	return nil
}

func TestTheKitTriesEveryChoiceOfAnOption(t *testing.T) {
	info := engine.Info{ID: "one", Name: "One", Version: "1", MinSeats: 2, MaxSeats: 2}
	info.TextOptions = []engine.TextOption{{Name: "variant", Default: "plain", Choices: []string{"plain", "broken"}}}
	game := engine.Define(info, func(_ *engine.Step, setup engine.Setup) *oneMove {
		if setup.TextOptions["variant"] == "broken" {
			panic("not written")
		}
		return new(oneMove)
	})
	assert.ErrorContains(t, enginetest.Check(game, enginetest.Config{}), "with variant=broken")
	assert.NoError(t, enginetest.Check(game, enginetest.Config{TextOptions: map[string]string{"variant": "plain"}}))

	info.TextOptions[0].Default = "other"
	assert.ErrorContains(t, info.Validate(), "bad default")
	info.Options = []engine.Option{{Name: "variant"}}
	assert.ErrorContains(t, info.Validate(), "two options have the same name")
}
