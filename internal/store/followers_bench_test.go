package store

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/service/achievement"
	"github.com/parlor/parlor/internal/service/aftermath"
)

// BenchmarkResults stores the results of 100 tables at once. Compare "followed", which includes
// counting their achievements, with "alone".
func BenchmarkResults(b *testing.B) {
	for _, name := range []string{"alone", "followed"} {
		b.Run(name, func(b *testing.B) {
			dir := b.TempDir()
			d := newDatabase(b, func() (*Store, error) { return Open(b.Context(), dir, quiet) })
			followers := aftermath.New(d.Store, quiet.Logger)
			var achievements *achievement.Service
			if name == "followed" {
				achievements = achievement.NewService(d.Store, followers)
			}
			ctx, stop := context.WithCancel(b.Context())
			var running, tables sync.WaitGroup
			running.Go(func() { followers.Run(ctx) })
			defer running.Wait()
			defer stop()

			b.ResetTimer()
			var played atomic.Int64
			for table := range 100 {
				tables.Go(func() {
					for n := played.Add(1); n <= int64(b.N); n = played.Add(1) {
						d.play(won(fmt.Sprint(n), "chess", fmt.Sprint("ada", table), fmt.Sprint("bob", table)))
						followers.Finished("chess")
					}
				})
			}
			tables.Wait()
			if achievements != nil {
				_, err := achievements.Of(ctx, "ada0")
				require.NoError(b, err)
			}
		})
	}
}
