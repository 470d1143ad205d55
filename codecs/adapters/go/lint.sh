#!/bin/sh
# Checks the Go adapters with gofmt and go vet. Modules and build products go to the scratch folder.
set -eu
mkdir -p "${1:?scratch folder}"
scratch=$(cd "$1" && pwd)
cd "$(dirname "$0")"
export GOMODCACHE="$scratch/go-modules" GOCACHE="$scratch/go-build" GOWORK=off
export GOFLAGS="-mod=readonly -modcacherw -buildvcs=false"

unformatted=$(gofmt -l .)
if [ -n "$unformatted" ]; then
    printf 'Run gofmt -w on:\n%s\n' "$unformatted" >&2
    exit 1
fi
go vet ./...
go vet -tags=libfuzzer ./program
