package matching_test

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/lib/matching"
)

const missing = math.MinInt64

// heaviest tries every perfect matching.
func heaviest(weights [][]int64) int64 {
	best := make([]int64, 1<<len(weights))
	for set := 1; set < len(best); set++ {
		best[set] = missing
		a := bits.TrailingZeros(uint(set))
		for b := a + 1; b < len(weights); b++ {
			rest := set &^ (1<<a | 1<<b)
			if set&(1<<b) != 0 && weights[a][b] != missing && best[rest] != missing {
				best[set] = max(best[set], best[rest]+weights[a][b])
			}
		}
	}
	return best[len(best)-1]
}

func TestNoPerfectMatchingIsHeavier(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 5000 {
		n, density := random.IntN(15), 0.2+random.Float64()
		spread := []int64{1, 3, 20, 1000, matching.MaxWeight}[trial%5]
		weights := make([][]int64, n)
		for a := range weights {
			weights[a] = make([]int64, n)
			for b := a + 1; b < n; b++ {
				weights[a][b] = missing
				if random.Float64() < density {
					weights[a][b] = random.Int64N(2*spread) - spread
				}
			}
		}
		mates, ok := matching.Perfect(n, func(a, b int) (int64, bool) { return weights[a][b], weights[a][b] != missing })
		want := heaviest(weights)
		require.Equal(t, want != missing, ok, "trial %d", trial)
		if !ok {
			continue
		}
		var total int64
		for a, b := range mates {
			require.True(t, a != b && mates[b] == a && weights[min(a, b)][max(a, b)] != missing, "trial %d", trial)
			total += weights[a][b]
		}
		require.Equal(t, want, total, "trial %d", trial)
	}
}
