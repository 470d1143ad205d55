#!/bin/sh
# The entry point for CI and campaigns, over both cargo fuzz and the engine. `--help` lists its commands.
set -eu

script=$0
while [ -L "$script" ]; do
    link=$(readlink "$script")
    case $link in /*) script=$link ;; *) script=$(dirname "$script")/$link ;; esac
done
root=$(cd "$(dirname "$script")" && pwd)

# build MANIFEST FOLDER
build() {
    command -v cargo >/dev/null || { echo "error: cargo is missing; install Rust from https://rustup.rs" >&2; exit 2; }
    cargo build --release --locked --manifest-path "$root/$1" --target-dir "$root/$2" >&2 || exit 2
}

if [ "${1:-}" = campaign ]; then
    shift
    [ -n "${SSZDIFF:-}" ] || build Cargo.toml target
    exec "${SSZDIFF:-$root/target/release/sszdiff}" run "$@"
fi

build fuzz/runner/Cargo.toml fuzz/target/runner
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM
"$root/fuzz/target/runner/release/sszdiff-fuzz-runner" "$root" "$scratch" "$@"
