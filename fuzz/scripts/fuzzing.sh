# shellcheck shell=bash
# Part of run_fuzzer.sh: running a target, and saying what it did.

# run_job TARGET SECONDS CORPUS LOG
# Returns 1 on a finding. The target then starts again for the time that is left, with that issue set
# aside, so that one fault does not hide the others.
run_job() {
    local target=$1 left=$2 corpus=$3 log=$4 artifacts=$ROOT/fuzz/artifacts/$1 found=0 status seen started
    mkdir -p "$corpus" "$artifacts"
    while :; do
        status=0
        seen=$(<"$SSZDIFF_SEEN")
        started=$SECONDS
        # A custom mutator turns off libFuzzer's own growth of lengths, hence -max_len. Its entropic
        # schedule takes longer to keep up to date than the libraries take to run.
        SSZDIFF_MUTATE_SECONDS=$left "$(binary_of "$target")" "$corpus" -artifact_prefix="$artifacts/" -max_len="$MAX_LEN" \
            -entropic=0 -timeout="$TIMEOUT" -print_final_stats=1 -print_funcs=0 2>&1 | tee "$log.last" >&2 || status=$?
        cat "$log.last" >>"$log"
        case $status in
            0) return $found ;;
            2) fail "$target could not start" ;;
            72 | 130) exit 130 ;;
        esac
        found=1
        echo "== $target found something: see $artifacts and $SSZDIFF_REPORT_DIR. \`sszdiff check ARTIFACT\` shows it." >&2
        if grep -q INITED "$log.last"; then left=$((left - (SECONDS - started))); fi
        # A crash that names no issue would only come again.
        [[ $(<"$SSZDIFF_SEEN") != "$seen" && $left -gt 0 ]] || return 1
    done
}

# fuzz TARGET SECONDS
# Its jobs share one corpus, which libFuzzer reads again every second.
fuzz() {
    local target=$1 corpus=$CORPUS_DIR/$1 job pid pids=() status worst=0
    if [[ $EMPTY_CORPUS == yes ]]; then corpus=$SCRATCH/$target; else generate_if_missing "$target"; fi
    echo "== $target, $2 s of mutating, in $JOBS at a time" >&2
    for ((job = 1; job <= JOBS; job++)); do
        run_job "$target" "$2" "$corpus" "$SCRATCH/$target.$job.log" &
        pids+=($!)
    done
    for pid in "${pids[@]}"; do
        status=0
        wait "$pid" || status=$?
        worst=$((status > worst ? status : worst))
    done
    ((worst <= 1)) || exit $worst
    return $worst
}

# Prints a target's line from libFuzzer's logs. Returns 1 if it ran no mutated input.
summarise() {
    awk -v target="$1" '
        /^INFO: Loaded .* inline 8-bit counters/ { counters = substr($5, 2); loaded = -1 }
        $2 == "INITED" { loaded = substr($1, 2) + 0 }
        $3 == "cov:" && $4 > edges { edges = $4 }
        /^stat::number_of_executed_units:/ && loaded >= 0 { runs += $2 - loaded }
        /^stat::new_units_added:/ { added += $2 }
        END {
            printf "%s: %d runs, %d new inputs, %d of %d edges\n", target, runs, added, edges, counters
            exit runs == 0
        }
    ' "$SCRATCH/$1".*.log
}
