// Package limits is in another module of the workspace than the types that it limits.
package limits

const Voters = 4
