package detect

import "math"

// unlikely is the probability below which honest play is not taken to explain the evidence.
const unlikely = 0.001

// belief is a normal distribution for the log-odds of an event.
//
// Its variance always includes how much honest pairs differ from each other, which no
// number of matches reduces. That is why a pair can be judged again and again: a long run
// makes a small oddity certain, but does not make it large.
type belief struct{ mean, variance float64 }

// beliefFrom estimates the odds of an event from how often it did and did not happen elsewhere.
func beliefFrom(hits, misses, spread float64) belief {
	return belief{math.Log(hits / misses), 1/hits + 1/misses + spread*spread}
}

func (b belief) rate() float64 { return 1 / (1 + math.Exp(-b.mean)) }

// atLeast is the probability of so many hits, or more, in so many trials.
func (b belief) atLeast(hits, trials int) (probability float64) {
	const reach, step = 6, 0.2 // in standard deviations
	for z := -float64(reach); z <= reach; z += step {
		density := math.Exp(-z*z/2) / math.Sqrt(2*math.Pi)
		probability += step * density * binomialTail(hits, trials, b.mean+z*math.Sqrt(b.variance))
	}
	return probability
}

func binomialTail(hits, trials int, logOdds float64) (probability float64) {
	logTerm := -float64(trials) * math.Log1p(math.Exp(-logOdds)) // every trial hits
	for k := trials; k >= hits && k >= 0; k-- {
		probability += math.Exp(logTerm)
		logTerm += math.Log(float64(k)/float64(trials-k+1)) - logOdds
	}
	return probability
}
