//go:build !minimal

// Package fieldparams has the sizes that a build tag chooses.
package fieldparams

const SyncCommitteeBytes = 64
