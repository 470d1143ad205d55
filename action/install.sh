#!/bin/sh
# Puts the sszdiff of this checkout into a folder, unless it is there.
#
#   install.sh FOLDER
#   install.sh --key      prints a name for this platform and these sources
#
# A release's binary is taken from $SSZDIFF_RELEASE_URL if there is one for this platform. Otherwise Cargo builds it.
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
platform=$(uname -s)-$(uname -m)

sha256() {
    if command -v sha256sum >/dev/null; then sha256sum "$@"; else shasum -a 256 "$@"; fi
}

# A downloaded Action has no git history, so its files say which version it is.
sources=$(cd "$root" && find . \( -name .git -o -name target -o -name corpus \) -prune -o -type f -exec cksum {} + | LC_ALL=C sort | sha256)
key=$platform-$(echo "$sources" | cut -c1-16)

case ${1:-} in
--key) echo "$key" && exit ;;
"" | -*) echo "usage: install.sh FOLDER" >&2 && exit 2 ;;
esac
folder=$1
if [ -x "$folder/sszdiff" ] && [ "$(cat "$folder/key" 2>/dev/null)" = "$key" ]; then
    echo "sszdiff is installed already"
    exit
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$folder"
archive=sszdiff-$platform.tar.gz

download() {
    [ -n "${SSZDIFF_RELEASE_URL:-}" ] && curl --fail --silent --location --output "$work/$1" "$SSZDIFF_RELEASE_URL/$1"
}

if download "$archive"; then
    if ! download "$archive.sha256" || ! (cd "$work" && sha256 -c "$archive.sha256" >/dev/null); then
        echo "error: $archive does not match the checksum of its release" >&2
        exit 2
    fi
    tar -xzf "$work/$archive" -C "$folder" sszdiff
    echo "installed the release's binary"
else
    command -v cargo >/dev/null || { echo "error: there is no binary for $platform, and no cargo to build one" >&2; exit 2; }
    echo "building sszdiff, which takes a few minutes"
    # From its own folder, so that the client's toolchain file and Cargo settings do not apply.
    (cd "$root" && cargo build --quiet --release --locked --target-dir "$work/target") || exit 2
    cp "$work/target/release/sszdiff" "$folder/sszdiff"
fi
echo "$key" >"$folder/key"
