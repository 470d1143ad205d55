#!/usr/bin/env bash
# Compiles the command and the example of each release, unchanged, against today's crates.
set -euo pipefail
cd "$(dirname "$0")/.."

RELEASES=(af75de5 548c5a5)
project=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for release in "${RELEASES[@]}"; do
    rm -rf "${work:?}"/*
    git archive "$release" Cargo.toml README.md src examples/own-library | tar -xm -C "$work"
    # Only the manifests change: their paths lead to today's crates, and the old tests are left out.
    sed -e "s|path = \"|path = \"$project/|" -e '/^\[\[test\]\]/,/^$/d' -e '/^\[profile/,$d' \
        -e 's|members = .*|members = [".", "examples/own-library"]|' -i "$work/Cargo.toml"
    sed -e "s|path = \"../../|path = \"$project/|" -i "$work/examples/own-library/Cargo.toml"
    cp Cargo.lock "$work"
    (cd "$work" && cargo check --quiet --bins --test differential --target-dir "$project/target")
    echo "$release: the command and the example compile"
done
