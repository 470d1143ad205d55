name: sszdiff
description: Tests a client's SSZ types against Ethereum's consensus spec
inputs:
  manifest:
    description: The client's manifest, which `sszdiff init` has written
    default: sszdiff.toml
  known:
    description: A known list of your own
    default: ""
  show-inputs:
    description: Whether to print each new issue's input and reproducer. The logs of a public repository are public
    default: "false"
outputs:
  report-dir:
    description: The folder with the issues
    value: ${{ steps.test.outputs.report-dir }}
  sarif:
    description: The report for code scanning
    value: ${{ steps.test.outputs.sarif }}
runs:
  using: composite
  steps:
    - id: key
      shell: bash
      run: echo "sources=$(sh "$GITHUB_ACTION_PATH/action/install.sh" --key)" >>"$GITHUB_OUTPUT"
    - uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/sszdiff
        key: sszdiff-${{ steps.key.outputs.sources }}-${{ github.sha }}
        restore-keys: sszdiff-${{ steps.key.outputs.sources }}-
    - shell: bash
      run: sh "$GITHUB_ACTION_PATH/action/install.sh" "$RUNNER_TEMP/sszdiff/bin"
      env:
        SSZDIFF_RELEASE_URL: ${{ github.server_url }}/${{ github.action_repository }}/releases/download/${{ github.action_ref }}
    - id: test
      shell: bash
      run: sh "$GITHUB_ACTION_PATH/action/test.sh"
      env:
        SSZDIFF: ${{ runner.temp }}/sszdiff/bin/sszdiff
        SSZDIFF_CACHE: ${{ runner.temp }}/sszdiff/cache
        SSZDIFF_MANIFEST: ${{ inputs.manifest }}
        SSZDIFF_KNOWN: ${{ inputs.known }}
        SSZDIFF_SHOW_INPUTS: ${{ inputs.show-inputs }}
    # A finding fails the job, and the next run should still build nothing.
    - if: ${{ !cancelled() }}
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/sszdiff
        key: sszdiff-${{ steps.key.outputs.sources }}-${{ github.sha }}
