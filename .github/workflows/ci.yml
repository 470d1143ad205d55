name: ci

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # The releases' own code is compiled against today's crates.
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
      - uses: actions/setup-java@v4 # The runner's image has Maven.
        with:
          distribution: temurin
          java-version: 25
      - run: .ci/run
        env:
          CI_BASE: ${{ github.event.pull_request.base.sha }}

  image:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: docker build -f deploy/Dockerfile -t sszdiff .
      - run: docker run --rm sszdiff sszdiff run --duration 10s
      - run: docker run --rm -v "$PWD:/source" sszdiff sszdiff test /source/examples/clients/go-eth2-client/sszdiff.toml

  action:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: ./
        with:
          manifest: examples/clients/lodestar/sszdiff.toml
