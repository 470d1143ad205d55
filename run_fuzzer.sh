#!/usr/bin/env bash
# The entry point for CI and campaigns, over both cargo fuzz and the engine.
set -euo pipefail

usage() {
    cat <<'END'
usage: run_fuzzer.sh [COMMAND] [WHICH] [OPTIONS]

  run [WHICH]       fuzz (the default command)
  list              the targets by priority
  build [WHICH]     compile targets; here the default is all
  corpus [WHICH]    regenerate corpora, sparing what fuzzing added
  minimise [WHICH]  drop the inputs that add no coverage
  campaign [ARGS]   an engine campaign: sszdiff run ARGS

WHICH is a target, a priority (high, medium, low) or all. The default is high.

  -t, --time SECONDS  the time spent mutating, for all chosen targets together (default 180)
  -j, --jobs N        processes for each target (default 1)
  --known FILE|none   divergences that stop no target (default: the shipped list)
  --report-dir DIR    where issue folders go (default sszdiff-report)
  --corpus-dir DIR    holds a corpus for each target (default fuzz/corpus)
  --empty-corpus      start from nothing, in a temporary folder
  --no-go             leave Go out, although it is installed

Exit status: 0, nothing new; 1, a new finding; 2, wrong usage or set-up, or a target that made no mutation.
END
}

ROOT=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")" && pwd)
MAX_LEN=16384
TIMEOUT=25
# shellcheck source-path=SCRIPTDIR
{
    source "$ROOT/fuzz/scripts/targets.sh"
    source "$ROOT/fuzz/scripts/corpora.sh"
    source "$ROOT/fuzz/scripts/fuzzing.sh"
}

fail() { echo "error: $*" >&2; exit 2; }
absolute() { case $1 in /*) echo "$1" ;; *) echo "$PWD/$1" ;; esac; }
need_cargo() { command -v cargo >/dev/null || fail "cargo is missing; install Rust from https://rustup.rs"; }

sszdiff() {
    if [[ -z ${SSZDIFF:-} ]]; then
        need_cargo
        cargo build --release --locked --manifest-path "$ROOT/Cargo.toml" --target-dir "$ROOT/target" >&2 || fail "sszdiff did not build"
        SSZDIFF=$ROOT/target/release/sszdiff
    fi
    "$SSZDIFF" "$@"
}

# run_targets SECONDS TARGET...
run_targets() {
    local seconds_each=$((($1 + $# - 2) / ($# - 1))) target found=0 idle=()
    shift
    export SSZDIFF_SEEN=$SCRATCH/seen
    touch "$SSZDIFF_SEEN"
    for target; do
        fuzz "$target" "$seconds_each" || found=1
    done
    for target; do
        summarise "$target" || idle+=("$target")
    done
    ((found || ${#idle[@]} == 0)) || fail "no mutation was made by ${idle[*]}"
    return $found
}

command=run
case ${1:-} in
    run | list | build | corpus | minimise) command=$1; shift ;;
    minimize) command=minimise; shift ;;
    campaign) shift; sszdiff run "$@"; exit ;;
esac

which=high
[[ $command != build ]] || which=all
time=180 JOBS=1 USE_GO=yes EMPTY_CORPUS=no CORPUS_DIR=$ROOT/fuzz/corpus
SSZDIFF_REPORT_DIR=$(absolute "${SSZDIFF_REPORT_DIR:-sszdiff-report}")
export SSZDIFF_REPORT_DIR SSZDIFF_KNOWN=${SSZDIFF_KNOWN:-}
while (($#)); do
    case $1 in
        -h | --help | help) usage; exit ;;
        --empty-corpus) EMPTY_CORPUS=yes ;;
        --no-go) USE_GO=no ;;
        -t | --time | -j | --jobs | --known | --report-dir | --corpus-dir)
            (($# > 1)) || fail "$1 needs a value"
            case $1 in
                -t | --time) time=${2%s} ;;
                -j | --jobs) JOBS=$2 ;;
                --known) SSZDIFF_KNOWN=$2 ;;
                --report-dir) SSZDIFF_REPORT_DIR=$(absolute "$2") ;;
                --corpus-dir) CORPUS_DIR=$(absolute "$2") ;;
            esac
            shift ;;
        -*) fail "unknown option $1; see --help" ;;
        *) which=$1 ;;
    esac
    shift
done
[[ $time =~ ^[1-9][0-9]{0,8}$ && $JOBS =~ ^[1-9][0-9]{0,3}$ ]] || fail "--time and --jobs take a positive whole number"
[[ -z $SSZDIFF_KNOWN || $SSZDIFF_KNOWN == none || -f $SSZDIFF_KNOWN ]] || fail "there is no known list $SSZDIFF_KNOWN"
read -r -a targets <<<"$(choose "$which" | xargs)"
((${#targets[@]})) || fail "\`$which\` is no target and no priority; \`run_fuzzer.sh list\` shows them"
SCRATCH=$(mktemp -d)
trap 'rm -rf "$SCRATCH"' EXIT

case $command in
    list)
        for target in $(choose all); do
            printf '%-7s %-36s %s\n' "$(priority_of "$target")" "$target" "$(sed -n '1s|^//! ||p' "$(source_of "$target")")"
        done ;;
    build) build "${targets[@]}" ;;
    corpus) build "${targets[@]}"; for target in "${targets[@]}"; do generate "$target"; done ;;
    minimise) build "${targets[@]}"; for target in "${targets[@]}"; do minimise "$target"; done ;;
    run) build "${targets[@]}"; run_targets "$time" "${targets[@]}" ;;
esac
