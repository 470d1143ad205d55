#!/usr/bin/env bash
# The entry point for CI and campaigns, over both cargo fuzz and the engine.
set -euo pipefail

usage() {
    cat <<'END'
usage: run_fuzzer.sh [COMMAND] [WHICH] [OPTIONS]

  run [WHICH]       fuzz (the default command)
  list              the targets by priority
  build             compile every target
  corpus [WHICH]    regenerate corpora, sparing what fuzzing added
  minimise [WHICH]  drop the inputs that add no coverage
  campaign [ARGS]   an engine campaign: sszdiff run ARGS

WHICH is a target, a priority (high, medium, low) or all. The default is high.

  -t, --time SECONDS  the time for all chosen targets together (default 180)
  -j, --jobs N        processes for each target (default 1)
  --known FILE|none   divergences that stop no target (default: the shipped list)
  --report-dir DIR    where issue folders go (default sszdiff-report)
  --corpus-dir DIR    holds a corpus for each target (default fuzz/corpus)
  --empty-corpus      start from nothing, in a temporary folder
  --no-go             leave Go out, although it is installed

Exit status: 0, nothing new; 1, a new finding; 2, wrong usage or set-up.
END
}

ROOT=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")" && pwd)
PRIORITIES=(high medium low)
MAX_LEN=16384

fail() { echo "error: $*" >&2; exit 2; }
absolute() { case $1 in /*) echo "$1" ;; *) echo "$PWD/$1" ;; esac; }
source_of() { echo "$ROOT/fuzz/fuzz_targets/$1.rs"; }
all_targets() { sed -n 's|^path = "fuzz_targets/\(.*\)\.rs"$|\1|p' "$ROOT/fuzz/Cargo.toml"; }
priority_of() { sed -n 's|^//! Priority: ||p' "$(source_of "$1")"; }
types_of() { sed -n 's|.*_target!("\([^"]*\)".*|\1|p' "$(source_of "$1")"; }

# The targets that WHICH names, highest priority first.
choose() {
    local priority target
    for priority in "${PRIORITIES[@]}"; do
        for target in $(all_targets); do
            if [[ $(priority_of "$target") == "$priority" && ($1 == all || $1 == "$priority" || $1 == "$target") ]]; then
                echo "$target"
            fi
        done
    done
}

need_cargo() { command -v cargo >/dev/null || fail "cargo is missing; install Rust from https://rustup.rs"; }

sszdiff() {
    if [[ -z ${SSZDIFF:-} ]]; then
        need_cargo
        cargo build --release --locked --manifest-path "$ROOT/Cargo.toml" --target-dir "$ROOT/target" >&2 || fail "sszdiff did not build"
        SSZDIFF=$ROOT/target/release/sszdiff
    fi
    "$SSZDIFF" "$@"
}

# Builds without debug assertions, so that a finding is one that `sszdiff replay` shows too.
build() {
    need_cargo
    cargo fuzz --version >/dev/null 2>&1 || fail "cargo-fuzz is missing; run: cargo install cargo-fuzz --locked"
    command -v "${CXX:-c++}" >/dev/null || fail "libFuzzer needs a C++ compiler; install g++ or clang"
    local flags=(-s none -O --codegen-units 16 --target-dir "$ROOT/fuzz/target")
    if [[ $use_go == yes ]] && command -v go >/dev/null; then
        echo "Go: on. The SSV targets compare fastssz too, in the same process." >&2
        flags+=(--features go)
    else
        echo "Go: off. With Go installed and no --no-go, the SSV targets compare fastssz too." >&2
    fi
    (cd "$ROOT" && cargo fuzz build "${flags[@]}") || fail "the targets did not build"
    BINARIES=$ROOT/fuzz/target/$(rustc -vV | sed -n 's/^host: //p')/release
}

generate() {
    local types
    types=$(types_of "$1")
    if [[ -n $types ]]; then
        sszdiff corpus --types "$types" --out "$corpus_dir/$1" >&2 || exit 2
    else
        mkdir -p "$corpus_dir/$1/examples"
        cp "$ROOT"/schema/catalogue/{ssv,shape,fulu}.py "$ROOT"/schema/presets/minimal.yaml \
            "$ROOT"/reporter/known/rust.toml "$ROOT"/docs/types.md "$corpus_dir/$1/examples"
    fi
}

# One life of a target. Fork mode would pass over a finding among the seeds, so they run once before it.
start() {
    local binary=$1 seconds=$2
    shift 2
    if ((jobs > 1)); then
        "$binary" "$@" -runs=0 || return
        set -- "$@" -fork="$jobs" -ignore_timeouts=0 -ignore_ooms=0
    fi
    "$binary" "$@" -max_total_time="$seconds"
}

# Returns 1 on a finding. The target then starts again for the time that is left, with that issue
# set aside, so that one fault does not hide the others.
fuzz() {
    local target=$1 corpus=$corpus_dir/$1 artifacts=$ROOT/fuzz/artifacts/$1 found=0 status seen deadline
    if [[ $empty_corpus == yes ]]; then
        corpus=$scratch/$target
    elif [[ ! -f $corpus/manifest.json && ! -d $corpus/examples ]]; then
        generate "$target"
    fi
    mkdir -p "$corpus" "$artifacts"
    echo "== $target, $2 s, $jobs job(s)" >&2
    deadline=$((SECONDS + $2))
    while :; do
        status=0 seen=$(<"$SSZDIFF_SEEN")
        # A custom mutator turns off libFuzzer's own growth of lengths, hence -max_len.
        start "$BINARIES/$target" $((deadline > SECONDS ? deadline - SECONDS : 1)) "$corpus" \
            -artifact_prefix="$artifacts/" -max_len="$MAX_LEN" -timeout=25 -print_final_stats=1 || status=$?
        case $status in
            0) return $found ;;
            2) fail "$target could not start" ;;
            72 | 130) exit 130 ;;
        esac
        found=1
        echo "== $target found something: see $artifacts and $SSZDIFF_REPORT_DIR. \`sszdiff check ARTIFACT\` shows it." >&2
        # A crash that names no issue would only come again.
        [[ $(<"$SSZDIFF_SEEN") != "$seen" && $SECONDS -lt $deadline ]] || return 1
    done
}

# Removes only the inputs that fuzzing added and that cover nothing of their own.
minimise() {
    local corpus=$corpus_dir/$1 kept=$scratch/$1 file
    [[ -d $corpus ]] || generate "$1"
    mkdir -p "$kept"
    "$BINARIES/$1" -merge=1 -max_len="$MAX_LEN" -artifact_prefix="$scratch/" "$kept" "$corpus" || fail "$1 could not minimise"
    for file in "$corpus"/*; do
        if [[ ${file##*/} =~ ^[0-9a-f]{40}$ && ! -e $kept/${file##*/} ]]; then rm "$file"; fi
    done
}

command=run
case ${1:-} in
    run | list | build | corpus | minimise) command=$1; shift ;;
    minimize) command=minimise; shift ;;
    campaign) shift; sszdiff run "$@"; exit ;;
esac

which=high time=180 jobs=1 use_go=yes empty_corpus=no corpus_dir=$ROOT/fuzz/corpus
SSZDIFF_REPORT_DIR=$(absolute "${SSZDIFF_REPORT_DIR:-sszdiff-report}")
export SSZDIFF_REPORT_DIR SSZDIFF_KNOWN=${SSZDIFF_KNOWN:-}
while (($#)); do
    case $1 in
        -h | --help | help) usage; exit ;;
        --empty-corpus) empty_corpus=yes ;;
        --no-go) use_go=no ;;
        -t | --time | -j | --jobs | --known | --report-dir | --corpus-dir)
            (($# > 1)) || fail "$1 needs a value"
            case $1 in
                -t | --time) time=${2%s} ;;
                -j | --jobs) jobs=$2 ;;
                --known) SSZDIFF_KNOWN=$2 ;;
                --report-dir) SSZDIFF_REPORT_DIR=$(absolute "$2") ;;
                --corpus-dir) corpus_dir=$(absolute "$2") ;;
            esac
            shift ;;
        -*) fail "unknown option $1; see --help" ;;
        *) which=$1 ;;
    esac
    shift
done
[[ $time =~ ^[1-9][0-9]{0,8}$ && $jobs =~ ^[1-9][0-9]{0,3}$ ]] || fail "--time and --jobs take a positive whole number"
[[ -z $SSZDIFF_KNOWN || $SSZDIFF_KNOWN == none || -f $SSZDIFF_KNOWN ]] || fail "there is no known list $SSZDIFF_KNOWN"
read -r -a targets <<<"$(choose "$which" | xargs)"
((${#targets[@]})) || fail "\`$which\` is no target and no priority; \`run_fuzzer.sh list\` shows them"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

case $command in
    list)
        for target in $(choose all); do
            printf '%-7s %-36s %s\n' "$(priority_of "$target")" "$target" "$(sed -n '1s|^//! ||p' "$(source_of "$target")")"
        done ;;
    build) build ;;
    corpus) for target in "${targets[@]}"; do generate "$target"; done ;;
    minimise) build; for target in "${targets[@]}"; do minimise "$target"; done ;;
    run)
        build
        export SSZDIFF_SEEN=$scratch/seen
        touch "$SSZDIFF_SEEN"
        found=0
        for target in "${targets[@]}"; do
            fuzz "$target" $(((time + ${#targets[@]} - 1) / ${#targets[@]})) || found=1
        done
        exit $found ;;
esac
