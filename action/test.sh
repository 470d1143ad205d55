#!/bin/sh
# Runs `sszdiff test` in a CI job, writes its reports, and ends with its exit status.
#
#   SSZDIFF              the command [sszdiff]
#   SSZDIFF_MANIFEST     the client's manifest [sszdiff.toml]
#   SSZDIFF_KNOWN        a known list of your own
#   SSZDIFF_REPORT_DIR   where the issues and the reports go [sszdiff-report]
#   SSZDIFF_SHOW_INPUTS  `true` prints each new issue's README, which has its input and its reproducer
set -eu

sszdiff=${SSZDIFF:-sszdiff}
report=${SSZDIFF_REPORT_DIR:-sszdiff-report}
summary=${GITHUB_STEP_SUMMARY:-/dev/null}
set -- "--report-dir=$report"
[ -z "${SSZDIFF_KNOWN:-}" ] || set -- "$@" "--known=$SSZDIFF_KNOWN"

# GitHub must obey nothing that the client's code or an issue's text says, until it sees this word.
resume=$(od -An -N16 -tx1 /dev/urandom | tr -d ' \n')
[ -z "${GITHUB_ACTIONS:-}" ] || echo "::stop-commands::$resume"

status=0
"$sszdiff" test "$@" -- "${SSZDIFF_MANIFEST:-sszdiff.toml}" || status=$?

# A client that does not build leaves no record, and a report on nothing would read as a pass.
if ls "$report"/runs/*.json >/dev/null 2>&1; then
    "$sszdiff" report --format markdown -- "$report" >>"$summary" || status=2
    "$sszdiff" report --format sarif --out "$report/report.sarif" -- "$report" || status=2
    printf 'report-dir=%s\nsarif=%s\n' "$report" "$report/report.sarif" >>"${GITHUB_OUTPUT:-/dev/null}"
fi
[ "$status" -lt 2 ] || printf '\n**sszdiff could not finish its check.** The log has the cause.\n' >>"$summary"

if [ "${SSZDIFF_SHOW_INPUTS:-}" = true ]; then
    for issue in "$report"/issues/*/; do
        if grep -qs '^  "known": false' "$issue/issue.json"; then cat "$issue/README.md"; fi
    done
fi
[ -z "${GITHUB_ACTIONS:-}" ] || echo "::$resume::"
exit "$status"
