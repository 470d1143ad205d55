#!/bin/bash
# Builds every target into $OUT, with its options and a generated corpus.
set -euo pipefail

cargo fuzz build -O --codegen-units 16 -s "${SANITIZER:-none}"
binaries=fuzz/target/$(rustc -vV | sed -n 's/^host: //p')/release

# The generator is an ordinary program, and is built without the sanitizer flags that the image sets.
corpora=$(mktemp -d)
env -u RUSTFLAGS -u CFLAGS -u CXXFLAGS ./run_fuzzer.sh corpus all --corpus-dir "$corpora"

for target in $(cargo fuzz list); do
    cp "$binaries/$target" "$OUT/"
    printf '[libfuzzer]\nmax_len = 16384\n' > "$OUT/$target.options"
    (cd "$corpora/$target" && python3 -m zipfile -c "$OUT/${target}_seed_corpus.zip" ./*)
done
