# shellcheck shell=bash
# Part of run_fuzzer.sh: generating and minimising a target's corpus.

# keep_useful TARGET FROM TO
# Copies the inputs that cover something of their own, and those that show a finding. Each is named by its SHA-1.
keep_useful() {
    local work file
    work=$(mktemp -d -p "$SCRATCH")
    mkdir -p "$3" "$work/artifacts"
    SSZDIFF_SEEN=$work/seen SSZDIFF_REPORT_DIR=$work/report "$(binary_of "$1")" -merge=1 -max_len="$MAX_LEN" -timeout="$TIMEOUT" \
        -artifact_prefix="$work/artifacts/" "$3" "$2" 2>"$work/log" || { cat "$work/log" >&2; fail "$1 could not minimise"; }
    for file in "$work"/artifacts/*; do
        [[ ! -e $file ]] || mv "$file" "$3/${file##*-}"
    done
}

# Replaces the folder `generated`, and nothing else.
generate() {
    local cases=$SCRATCH/$1-cases kept=$SCRATCH/$1-generated generated=$CORPUS_DIR/$1/generated
    SSZDIFF_WRITE_CORPUS=$cases "$(binary_of "$1")" || fail "$1 could not write its corpus"
    keep_useful "$1" "$cases" "$kept"
    mkdir -p "$CORPUS_DIR/$1"
    rm -rf "$generated"
    mv "$kept" "$generated"
    echo "$1: $(find "$generated" -type f | wc -l) of them are kept in $generated" >&2
}

generate_if_missing() { [[ -d $CORPUS_DIR/$1/generated ]] || generate "$1"; }

# Removes only inputs that fuzzing added.
minimise() {
    local corpus=$CORPUS_DIR/$1 kept=$SCRATCH/$1-kept file
    generate_if_missing "$1"
    keep_useful "$1" "$corpus" "$kept"
    for file in "$corpus"/*; do
        if [[ ${file##*/} =~ ^[0-9a-f]{40}$ && ! -e $kept/${file##*/} ]]; then rm "$file"; fi
    done
}
