#!/bin/sh
# Packs a binary as a release has it for this platform, and as install.sh looks for it.
#
#   package.sh BINARY FOLDER
set -eu

archive=sszdiff-$(uname -s)-$(uname -m).tar.gz
mkdir -p "$2"
tar -cf - -C "$(dirname "$1")" sszdiff | gzip -1 >"$2/$archive"
cd "$2"
if command -v sha256sum >/dev/null; then sha256sum "$archive"; else shasum -a 256 "$archive"; fi >"$archive.sha256"
