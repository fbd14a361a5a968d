package rest

import "net/http"

// xianqiStatuses holds the codes of the game xianqi for which its clients, which play
// on the native routes, expect another status than 400.
var xianqiStatuses = map[string]int{
	"ENGINE_VERSION_CONFLICT": http.StatusConflict,
	"ENGINE_INVALID_PHASE":    http.StatusConflict,
}
