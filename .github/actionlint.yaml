# GitHub has these runners, and the pinned actionlint is older than they are.
self-hosted-runner:
  labels: [macos-15-intel]
