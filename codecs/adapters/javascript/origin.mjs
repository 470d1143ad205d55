// Where the package under test comes from. sszdiff decides that, in `setup/javascript/origin.rs`.

import { fileURLToPath } from "node:url";

/**
 * @typedef {object} Origin
 * @property {string} home The folder that the package is imported from.
 * @property {{install: string, build: string}} advice What a user does about a missing package, and about a missing file.
 * @property {string[]} files What a reproducer needs beside it.
 * @property {string[]} script The lines of a reproducer's `run.sh` that lead to such a folder. The last starts Node.js.
 */

/** @type {Origin} */
export const origin = {
  home: fileURLToPath(new URL("..", import.meta.url)),
  advice: { install: "run `sszdiff setup`", build: "run `sszdiff setup`" },
  files: [],
  script: ["node"],
  ...JSON.parse(process.env.SSZDIFF_ORIGIN ?? "{}"),
};
