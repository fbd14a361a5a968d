// Package detect finds the signs of collusion in results, hands and bets, as pure functions.
//
// Every sign has a giver, who loses on purpose, and a receiver. Each is a comparison of how
// the giver plays against the receiver with how it plays against everybody else in the same
// period. So a bot that is weak, reckless or broken against all is no suspect.
//
// The thresholds are held to their rates of error by the simulated leagues in this
// package's tests.
package detect
