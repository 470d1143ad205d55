#!/bin/sh
# Checks the Go adapters with gofmt and go vet.
set -eu
cd "$(dirname "$0")"
export GOWORK=off
export GOFLAGS="${GOFLAGS:-} -mod=readonly -trimpath -buildvcs=false"

unformatted=$(gofmt -l .)
if [ -n "$unformatted" ]; then
    printf 'Run gofmt -w on:\n%s\n' "$unformatted" >&2
    exit 1
fi
go vet ./...
go vet -tags=libfuzzer ./program
