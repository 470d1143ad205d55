# shellcheck shell=bash
# Part of run_fuzzer.sh: which targets there are, and building them.

PRIORITIES=(high medium low)
# The packages whose coverage guides a target. The libraries' generic code is compiled in the first.
LIBRARIES=sszdiff-rust-adapters,ethereum_ssz,ssz_types,tree_hash,milhouse,libssz,libssz-merkle,libssz-types,ssz_rs
ALL_SUBSETS=beacon_vote,ssv,shapes,blocks,probed
PARSERS=sszdiff-schema,sszdiff-reference,sszdiff-reporter,sszdiff-engine

source_of() { echo "$ROOT/fuzz/fuzz_targets/$1.rs"; }
all_targets() { sed -n 's|^path = "fuzz_targets/\(.*\)\.rs"$|\1|p' "$ROOT/fuzz/Cargo.toml"; }
priority_of() { sed -n 's|^//! Priority: ||p' "$(source_of "$1")"; }
tests_libraries() { grep -q '^sszdiff_fuzz::[a-z]*_target!' "$(source_of "$1")"; }

# For the target that tests our own parsers, other code is instrumented, so it is built apart.
build_folder_of() { if tests_libraries "$1"; then echo "$ROOT/fuzz/target"; else echo "$ROOT/fuzz/target/parsers"; fi; }
binary_of() { echo "$(build_folder_of "$1")/$(rustc -vV | sed -n 's/^host: //p')/release/$1"; }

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

# build TARGET...
# There are no debug assertions, so that a finding is one that `sszdiff replay` shows too.
build() {
    need_cargo
    cargo fuzz --version >/dev/null 2>&1 || fail "cargo-fuzz is missing; run: cargo install cargo-fuzz --locked"
    command -v "${CXX:-c++}" >/dev/null || fail "libFuzzer needs a C++ compiler; install g++ or clang"
    local target features=() subsets=beacon_vote,ssv,shapes
    if [[ $USE_GO == yes ]] && command -v go >/dev/null; then
        echo "Go: on. The SSV targets compare fastssz too, in the same process." >&2
        features=(--features go)
    else
        echo "Go: off. With Go installed and no --no-go, the SSV targets compare fastssz too." >&2
    fi
    # Blocks and serde forms would double the build, so they wait until a target needs them.
    for target; do
        [[ $(priority_of "$target") != medium ]] || subsets=$ALL_SUBSETS
    done
    for target; do
        if tests_libraries "$target"; then
            build_one "$target" "$LIBRARIES" "$subsets" "${features[@]}"
        else
            build_one "$target" "$PARSERS" none
        fi
    done
}

# instrument PACKAGES SUBSETS
instrument() {
    export RUSTC_WRAPPER=$ROOT/fuzz/instrument.sh SSZDIFF_FUZZ_SUBSETS=$2
    # Without a sanitizer nothing prints the line numbers that cargo fuzz asks for.
    export RUSTFLAGS="-Cdebuginfo=0 ${RUSTFLAGS:-} --cfg instrumented=\"$1\"" CXXFLAGS="-g0 ${CXXFLAGS:-}"
}

build_one() {
    local target=$1 instrumented=$2 subsets=$3
    shift 3
    (
        cd "$ROOT" || exit
        instrument "$instrumented" "$subsets"
        cargo fuzz build -s none -O --target-dir "$(build_folder_of "$target")" "$@" "$target"
    ) || fail "$target did not build"
}
