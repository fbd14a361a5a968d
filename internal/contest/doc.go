// Package contest holds the schedules and the statistics that local matches and
// leagues share. Everything in it is a pure function: players are numbers from 0,
// and the same arguments always give the same answer.
package contest
