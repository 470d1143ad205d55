//go:build minimal

package fieldparams

const SyncCommitteeBytes = 4
