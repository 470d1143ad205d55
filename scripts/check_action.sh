#!/usr/bin/env bash
# Runs the Action's scripts in a toy client's repository: a pass, a second run, and a planted fault.
# $SSZDIFF is the binary that stands for a release's.
set -euo pipefail

project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() { echo "error: $1" >&2; cat "$work/log" >&2; exit 1; }

# run STATUS COMMAND..
run() {
    local status=0
    "${@:2}" >"$work/log" 2>&1 || status=$?
    [[ $status == "$1" ]] || fail "${*:2} ended with $status, and not with $1"
}

# A copy, since other checks write to the project meanwhile, and a changed Action is installed again.
mkdir project
cp -R "$project/action" project
action=$work/project/action
sh "$action/package.sh" "${SSZDIFF:-$project/target/release/sszdiff}" release
export SSZDIFF_RELEASE_URL=file://$work/release
run 0 sh "$action/install.sh" bin
run 0 sh "$action/install.sh" bin
grep -q 'installed already' log || fail "the binary was installed a second time"
echo damage >>"$(echo release/*.tar.gz)"
run 2 sh "$action/install.sh" other

mkdir repository
cp -R "$project/tests/clients/go" repository/client
cd repository
git init --quiet
export SSZDIFF=$work/bin/sszdiff SSZDIFF_MANIFEST=client/sszdiff.toml
export GITHUB_STEP_SUMMARY=$work/summary GITHUB_OUTPUT=$work/output
SSZDIFF_CACHE=$work/engineers-cache run 0 "$SSZDIFF" test --bless --report-dir "$work/blessed" client/sszdiff.toml
export SSZDIFF_CACHE=$work/cache
run 0 sh "$action/test.sh"
grep -q compiling "$work/log" || fail "the first run built nothing"
run 0 sh "$action/test.sh"
! grep -qE 'compiling|building' "$work/log" || fail "the second run built the client again"

file=client/fulu/checkpoint.go
sed -i.old 's/PutUint64(uint64(c.Epoch))/PutUint64(0)/' $file
line=$(grep -nE '^\s+Epoch ' $file | cut -d: -f1)
run 1 sh "$action/test.sh"
for text in "$work/log" "$work/summary"; do
    grep -qF "$file:$line" "$text" || fail "$text does not point at $file:$line"
    ! grep -qE '## Input|0x[0-9a-f]{8}' "$text" || fail "$text shows an input"
done
for member in "\"uri\": \"$file\"" "\"startLine\": $line,"; do
    grep -qF "$member" sszdiff-report/report.sarif || fail "the SARIF lacks $member"
done
SSZDIFF_SHOW_INPUTS=true run 1 sh "$action/test.sh"
grep -q '## Input' "$work/log" || fail "the input was asked for, and not shown"
echo "action: passed"
