#!/bin/bash
# Builds every target into $OUT, with its options and a generated corpus.
set -euo pipefail

cargo fuzz build -O -s "${SANITIZER:-none}"
binaries=fuzz/target/$(rustc -vV | sed -n 's/^host: //p')/release

corpora=$(mktemp -d)
for target in $(cargo fuzz list); do
    cp "$binaries/$target" "$OUT/"
    printf '[libfuzzer]\nmax_len = 16384\n' > "$OUT/$target.options"
    ASAN_OPTIONS=detect_leaks=0 SSZDIFF_WRITE_CORPUS=$corpora/$target "$binaries/$target"
    (cd "$corpora/$target" && python3 -m zipfile -c "$OUT/${target}_seed_corpus.zip" ./*)
done
