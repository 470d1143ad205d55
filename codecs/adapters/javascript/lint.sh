#!/bin/sh
# Runs eslint and tsc on a copy of this folder: lint.sh SCRATCH_FOLDER
set -eu

copy="${1:?scratch folder}/javascript"
here=$(dirname "$0")

mkdir -p "$copy"
rm -f "$copy"/*.mjs
cp "$here"/*.mjs "$here/eslint.config.js" "$here/tsconfig.json" "$copy"
cd "$copy"
echo '{"private": true, "type": "module"}' >package.json
npm install --no-save --no-audit --no-fund --ignore-scripts \
    eslint@10.17.0 @eslint/js@10.0.1 globals@17.15.0 typescript@7.1.2 @types/node@20.19.43 \
    @chainsafe/ssz@1.9.3 @chainsafe/persistent-merkle-tree@1.3.2

node_modules/.bin/eslint --max-warnings 0 .
node_modules/.bin/tsc --project .
