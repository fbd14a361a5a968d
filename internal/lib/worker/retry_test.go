package worker_test

import (
	"context"
	"errors"
	"log/slog"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/lib/worker"
)

func TestRetryBacksOffAndLogsOnceUntilItsContextEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 12*time.Second)
		defer cancel()
		var (
			log     strings.Builder
			seconds []float64
		)
		began, backoff := time.Now(), worker.Backoff{Min: time.Second, Max: 4 * time.Second}
		err := worker.Retry(ctx, slog.New(slog.NewTextHandler(&log, nil)), backoff, func() error {
			seconds = append(seconds, time.Since(began).Seconds())
			return errors.New("disk full")
		})
		assert.ErrorIs(t, err, context.DeadlineExceeded)
		assert.Equal(t, []float64{0, 1, 3, 7, 11}, seconds)
		assert.Equal(t, 1, strings.Count(log.String(), "disk full"))
	})
}
