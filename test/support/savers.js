import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, start } from "#test/processes";

export const RECEIPT = ".written-by-layerwright.json";

/**
 * The options of a process whose renames, counted from 1, are spoilt from `from` to `to`.
 * `does` is "kill", "wait" for the file `until`, or an error's code.
 */
export const withRenameFault = (fault = {}, env = {}) => ({
  env: {
    ...process.env,
    ...env,
    RENAME_FAULT: JSON.stringify(fault),
    NODE_OPTIONS: `--import=${new URL("faulty-rename.js", import.meta.url)}`,
  },
});

const SAVE_BY_LIBRARY = `
  import { save } from "layerwright";
  const { result, files } = JSON.parse(process.argv[1]);
  for (const name in files) files[name] = Buffer.from(files[name]);
  for (const warning of save({ result, files }, process.argv[2]) ?? []) console.error(warning);`;

const saver = (program, args) => (folder, tag, names, fault) => {
  const files = Object.fromEntries(names.map((name) => [name, `${tag} ${name}`]));
  const outcome = JSON.stringify({ result: { tag }, files });
  return start(program, [...args, outcome, folder], { cwd: ROOT, ...withRenameFault(fault) });
};

/** Each starts a process that saves files of these names, which hold the tag and the name. Warnings go to stderr. */
export const SAVERS = {
  Node: saver(process.execPath, ["--input-type=module", "--eval", SAVE_BY_LIBRARY]),
  Python: saver(process.env.PYTHON ?? "python3", ["-B", join(ROOT, "test/support/save_by_python.py")]),
};

/** The names in an output folder, but for its receipt. */
export const outputsIn = (folder) =>
  readdirSync(folder)
    .filter((name) => name !== RECEIPT)
    .sort();

/** Each plain file's text by its name, and for a result of `SAVERS` its tag. Anything else is given as null. */
export function textsIn(folder) {
  const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => name !== RECEIPT);
  const textOf = (name) => readFileSync(join(folder, name), "utf8").replace(/^\{"tag": ?"(.*)"\}\n?$/, "$1");
  return Object.fromEntries(entries.map((entry) => [entry.name, entry.isFile() ? textOf(entry.name) : null]));
}
