package webhook_test

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/parlor/parlor/internal/service/outbound"
	"github.com/parlor/parlor/internal/service/webhook"
	"github.com/parlor/parlor/internal/store"
	"github.com/parlor/parlor/internal/testing/storetest"
)

const hang = 0

// receivers answers each URL with its statuses in turn, and notes when it was called.
type receivers struct {
	began    time.Time
	mu       sync.Mutex
	statuses map[string][]int
	calls    map[string][]string
}

func (r *receivers) Post(ctx context.Context, target outbound.Target, _ http.Header, _ []byte) (int, []byte, error) {
	r.mu.Lock()
	status := r.statuses[target.URL][len(r.calls[target.URL])]
	r.calls[target.URL] = append(r.calls[target.URL], fmt.Sprint(time.Since(r.began)))
	r.mu.Unlock()
	if status == hang {
		<-ctx.Done()
		return 0, nil, ctx.Err()
	}
	return status, nil, nil
}

func TestRetriesFollowTheScheduleAcrossRestartsAndSenders(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		logger := slog.New(slog.DiscardHandler)
		db, err := store.Open(t.Context(), storetest.Folder(t), store.Config{Logger: logger})
		require.NoError(t, err)
		defer db.Close()
		r := &receivers{began: time.Now(), calls: map[string][]string{}, statuses: map[string][]int{
			"fine": {204}, "flaky": {500, 302, 200}, "dead": {500, 404, 500, 500}, "slow": {hang, hang, 200},
		}}
		runTwoFor := func(d time.Duration) {
			ctx, stop := context.WithTimeout(t.Context(), d)
			defer stop()
			var running sync.WaitGroup
			for range 2 {
				running.Go(func() { webhook.NewSender(db, r, logger).Run(ctx) })
			}
			running.Wait()
		}
		for url := range r.statuses {
			for range 2 {
				require.NoError(t, webhook.NewSender(db, r, logger).Send(webhook.New(url, outbound.Target{URL: url}, "secret", []byte("{}"))))
			}
		}
		runTwoFor(17 * time.Second) // which cuts short the slow one's second attempt
		runTwoFor(time.Hour)

		assert.Equal(t, map[string][]string{
			"fine": {"0s"}, "flaky": {"0s", "5s", "20s"}, "dead": {"0s", "5s", "20s", "50s"}, "slow": {"0s", "15s", "30s"},
		}, r.calls)
		left, err := db.NextDeliveries(t.Context(), 1)
		require.NoError(t, err)
		assert.Empty(t, left)
	})
}

func TestSignatureIsHexHMACSHA256(t *testing.T) {
	// Test case 2 of RFC 4231.
	assert.Equal(t, "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843",
		webhook.New("", outbound.Target{}, "Jefe", []byte("what do ya want for nothing?")).Signature)
}
