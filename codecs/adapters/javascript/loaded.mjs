// Lists the files that Node.js loads for a codec, so that sszdiff can tell when one changes.
// `node loaded.mjs OUTPUT CODEC`, or `node loaded.mjs OUTPUT client PACKAGE MODULE...`.

import { writeFileSync } from "node:fs";
import { Session } from "node:inspector";
import { createRequire } from "node:module";
import { isAbsolute } from "node:path";
import { fileURLToPath } from "node:url";

import { exitWith } from "./contract.mjs";
import { loadClient } from "./modules.mjs";

const [output, name, packageName, ...specifiers] = process.argv.slice(2);
try {
  if (name === "client") await loadClient(packageName, specifiers);
  else await (await import(`./${name}.codec.mjs`)).load();
} catch (error) {
  exitWith(error);
}

// JSON files and native modules are no scripts, and show only in this cache.
const files = Object.keys(createRequire(import.meta.url).cache);
const session = new Session();
session.connect();
session.on("Debugger.scriptParsed", ({ params: { url } }) => files.push(url.startsWith("file:") ? fileURLToPath(url) : url));
// This reports every script that is already there, before it returns.
session.post("Debugger.enable");
session.disconnect();

const adapter = fileURLToPath(new URL(".", import.meta.url));
writeFileSync(output, JSON.stringify(files.filter((file) => isAbsolute(file) && !file.startsWith(adapter))));
// A package may have left a timer running.
process.exit(0);
