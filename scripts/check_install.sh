#!/usr/bin/env bash
# Installs the last commit from a git URL and from packages, removes the checkout, and has each
# binary run a campaign, set up a Python codec and find that codec's known divergence.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone --quiet "$(dirname "$0")/.." "$work/checkout"
cd "$work"

started=$SECONDS
cargo install --quiet --locked --git "file://$work/checkout" --root from-git sszdiff
echo "a cold build from git took $((SECONDS - started)) s"

# A folder of the packages and all that they depend on stands in for the registry.
(cd checkout && cargo package --quiet --locked --workspace --no-verify && cargo vendor --quiet --locked ../registry)
for package in checkout/target/package/*.crate; do
    tar -xzf "$package" -C registry
    printf '{"files": {}, "package": "%s"}' "$(sha256sum "$package" | cut -d' ' -f1)" \
        >"registry/$(basename "$package" .crate)/.cargo-checksum.json"
done
cargo install --quiet --locked --root from-packages sszdiff \
    --config 'source.crates-io.replace-with="packages"' --config "source.packages.directory=\"$work/registry\""

rm -rf checkout registry
for way in from-git from-packages; do
    export SSZDIFF_CACHE=$work/$way/cache
    "$way/bin/sszdiff" run --iterations 20000 --report-dir "$way/report" | tail -n 2
    "$way/bin/sszdiff" setup py-ssz 2>/dev/null
    "$way/bin/sszdiff" run -v --codecs py-ssz --types 'shape.*' --iterations 3000 --report-dir "$way/report" 2>/dev/null | grep '^known .* py-ssz'
done
echo "install: 2 passed, 0 failed"
