#!/usr/bin/env bash
# Runs the adapter for Teku on an installation. Teku's own faults do not fail it, but each must be
# shown by its reproducer. TYPES narrows the sweeps, which otherwise take about half an hour.
# Usage: check_teku.sh INSTALLATION [VECTORS]
set -euo pipefail
installation=$(realpath "${1:?name the folder of a built Teku}")
vectors=${2:+$(realpath "$2")}
sszdiff=${SSZDIFF:-$(realpath "$(dirname "$0")/../target/release/sszdiff")}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export SSZDIFF_CACHE=$scratch/cache

# Exit status 1 is a finding, and 2 is a failure of the adapter's.
allowing_findings() { "$sszdiff" "$@" || [[ $? == 1 ]]; }

"$sszdiff" init "$installation"
for preset in mainnet minimal; do
    allowing_findings test --bless --preset $preset ${TYPES:+--types "$TYPES"}
done

sed -e 's/^name = .*/name = "library"/' -e 's/^json = true/&\ncalls = "library"/' sszdiff.toml >library.toml
"$sszdiff" setup library.toml
allowing_findings run --sweep --codecs library --types 'shape.*,ssv.*' --max-data-len 20000
[[ -z $vectors ]] || "$sszdiff" vectors "$vectors" --codecs library

shopt -s nullglob
for script in sszdiff-report/issues/*/reproducer/run.sh; do
    [[ $(sh "$script" 2>/dev/null | tail -n 1) == DIVERGES ]] || { echo "error: $script shows no fault" >&2; exit 1; }
done
echo "Every reproducer shows its fault."
