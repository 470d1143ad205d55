#!/usr/bin/env bash
# Runs the reproducer of every issue in a report folder. Each must show its fault with the library alone.
set -uo pipefail

shown=0 failed=0
# Rust reproducers share their dependencies.
CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$(mktemp -d)}
export CARGO_TARGET_DIR
for issue in "${1:?usage: check_reproducers.sh REPORT_DIR}"/issues/*/; do
    if output=$(sh "$issue/reproducer/run.sh" 2>&1) && [[ ${output##*$'\n'} == DIVERGES ]]; then
        shown=$((shown + 1))
    else
        failed=$((failed + 1))
        printf 'NOT SHOWN %s\n%s\n' "$issue" "$(tail -n 5 <<<"$output")"
    fi
done
echo "reproducers: $shown passed, $failed failed"
((shown > 0 && failed == 0))
