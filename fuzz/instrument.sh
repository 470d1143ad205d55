#!/bin/sh
# A RUSTC_WRAPPER that keeps cargo fuzz's coverage counters to the code under test:
#   RUSTC_WRAPPER=$PWD/instrument.sh RUSTFLAGS='--cfg instrumented="one-package,another"' cargo fuzz run ...
# The list is in RUSTFLAGS because cargo then rebuilds when it changes. The target's own file is always
# instrumented, since a library's generic code is compiled in the crate that uses it.
packages=
for argument; do
    case $argument in
        instrumented=*) packages=,$(printf %s "${argument#*=}" | tr -d '"'), ;;
    esac
done
case $packages in
    "" | *,"${CARGO_PKG_NAME:-}",*) exec "$@" ;;
esac
[ -z "${CARGO_BIN_NAME:-}" ] || exec "$@"

for argument; do
    shift
    case $argument in
        -Cpasses=sancov-module | -Cllvm-args=-sanitizer-coverage-* | -Cllvm-args=-simplifycfg-*) ;;
        *) set -- "$@" "$argument" ;;
    esac
done
exec "$@"
