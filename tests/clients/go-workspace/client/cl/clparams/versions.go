// Package clparams numbers the forks.
package clparams

type StateVersion uint8

const (
	Phase0Version StateVersion = 0
	FuluVersion   StateVersion = 6
)
