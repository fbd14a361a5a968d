package service_test

import (
	"errors"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/parlor/parlor/internal/roomlog"
	"github.com/parlor/parlor/internal/service"
)

func TestAFailureIsLoggedWithItsRouteRoomAndCause(t *testing.T) {
	var log strings.Builder
	services := service.Set{Logger: slog.New(slog.NewTextHandler(&log, nil))}
	cause := errors.New("damaged")

	assert.NotContains(t, services.Refusal(cause, "ready", "r1").Message, "damaged")
	assert.Contains(t, log.String(), "route=ready room=r1 error=damaged")
	_ = services.HTTPRefusal(httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/api/rooms/r2?token=secret", nil), cause)
	assert.Contains(t, log.String(), `route="GET /api/rooms/r2" error=damaged`)
}

func TestAFailureAfterAChangeDoesNotSayThatNothingChanged(t *testing.T) {
	refusal := new(service.Set).Refusal(service.AfterChange(roomlog.ErrNotSaved), "", "")
	assert.Equal(t, roomlog.ErrNotSaved.Code, refusal.Code)
	assert.Equal(t, "unknown", refusal.Details["outcome"])
	assert.NotContains(t, refusal.Message, "nothing was changed")
}
