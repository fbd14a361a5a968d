package main

import (
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
)

// replayMoves is the length of a long match of gomoku.
const replayMoves = 160

// replayBytes measures the page and the record of a long match of gomoku, without the site's
// static files. Browsers accept zstd only over HTTPS or from localhost, so it asks in both ways.
func replayBytes(s *server) []figure {
	players := []account{s.login(s, 0), s.login(s, 1)}
	roomID := s.startMatch("gomoku", `{}`, players...).id
	path := "/api/rooms/" + roomID
	points := pointsWithoutFive()
	for move := range replayMoves {
		seat := move % 2
		point := points[seat][move/2]
		s.call(path+"/actions", players[seat].key, fmt.Sprintf(`{"position":{"x":%d,"y":%d}}`, point[0], point[1]))
	}
	s.call(path+"/resign", players[0].key, "{}")
	load := func(acceptEncoding string) float64 {
		return s.kilobytes("/matches/"+roomID, acceptEncoding) + s.kilobytes(path+"/record", acceptEncoding)
	}
	return []figure{
		{"KB for a replay, with gzip", load("gzip, deflate")},
		{"KB for a replay, with zstd", load("gzip, deflate, br, zstd")},
	}
}

// pointsWithoutFive divides the board between the seats so that neither has more than two
// in a row, and returns the points of each in a random order.
func pointsWithoutFive() (points [2][][2]int) {
	for _, i := range rand.New(rand.NewPCG(1, 2)).Perm(15 * 15) {
		x, y := i%15, i/15
		seat := (x/2 + y) % 2
		points[seat] = append(points[seat], [2]int{x, y})
	}
	return points
}

// kilobytes returns the size of a reply's body as it is sent.
func (s *server) kilobytes(path, acceptEncoding string) float64 {
	request := must(http.NewRequest(http.MethodGet, "http://"+s.address+path, nil))
	request.Header.Set("Accept-Encoding", acceptEncoding) // so the client does not decompress
	response, err := web.Do(request)
	check(err)
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		panic(s.name + " " + path + ": " + response.Status)
	}
	return float64(must(io.Copy(io.Discard, response.Body))) / 1000
}
