package pubsub

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestAThrottledHintGoesOutAtOnceAndItsRepeatsAsOne(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		told := make(chan string, 200)
		tell := Throttled(func(hint string) { told <- hint }, time.Second)
		for range 100 {
			tell("chess")
		}
		tell("rps")
		assert.Equal(t, []string{"chess", "rps"}, []string{<-told, <-told})
		assert.Empty(t, told)

		<-time.After(time.Minute)
		assert.Equal(t, "chess", <-told)
		assert.Empty(t, told)
	})
}
