# A finding prints its reproducer, and the logs and artifacts of a public repository are public.
name: fuzz

on:
  pull_request:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  fuzz:
    runs-on: ubuntu-latest
    timeout-minutes: 300
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version: stable
          cache: false
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: actions/cache@v4
        with:
          path: |
            ~/.cargo/bin/cargo-fuzz
            ~/.cargo/registry
            target
            fuzz/target
          key: build-${{ hashFiles('Cargo.lock', 'fuzz/Cargo.lock') }}
      - uses: actions/cache/restore@v4
        with:
          path: fuzz/corpus
          key: corpus-${{ github.run_id }}
          restore-keys: corpus-
      - run: cargo fuzz --version || cargo install cargo-fuzz --locked
      - name: Short run
        if: github.event_name == 'pull_request'
        run: |
          ./run_fuzzer.sh campaign --sweep --types 'shape.*,ssv.*'
          ./run_fuzzer.sh run high --time 180 --jobs 2
      - name: Set up the other codecs
        if: github.event_name != 'pull_request'
        run: cargo run --release --locked -- setup all
      - name: Long run
        if: github.event_name != 'pull_request'
        run: |
          ./run_fuzzer.sh corpus all
          ./run_fuzzer.sh run all --time 10800 --jobs 4
          ./run_fuzzer.sh minimise all
          ./run_fuzzer.sh campaign --codecs all --duration 30m
      - uses: actions/cache/save@v4
        if: always() && github.event_name != 'pull_request'
        with:
          path: fuzz/corpus
          key: corpus-${{ github.run_id }}
      - name: Summary
        if: always() && hashFiles('sszdiff-report/**') != ''
        run: cargo run --release --locked -- report sszdiff-report --format markdown >> "$GITHUB_STEP_SUMMARY" || true
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: findings
          path: |
            sszdiff-report
            fuzz/artifacts
