import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";

/** Files by their path, with forward slashes. */
export type Bundle = Record<string, Uint8Array>;

export const PROJECT = fileURLToPath(new URL("../../..", import.meta.url));

export const jsonFile = (content: unknown): Uint8Array => Buffer.from(`${JSON.stringify(content, null, 2)}\n`);

export function under(folder: string, bundle: Bundle): Bundle {
  return Object.fromEntries(Object.entries(bundle).map(([path, bytes]) => [`${folder}/${path}`, bytes]));
}

/** The Python files in one of the project's folders. */
export function pythonIn(folder: string): Bundle {
  const root = join(PROJECT, folder);
  const names = readdirSync(root, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".py") && statSync(join(root, name)).isFile())
    .sort();
  return Object.fromEntries(names.map((name) => [name.replaceAll(sep, "/"), readFileSync(join(root, name))]));
}

/** Tells an installed copy of the Python package how to start this engine. */
export function engineCommand(): Bundle {
  return { "engine-command.json": jsonFile([process.execPath, join(PROJECT, "build/engine/cli/main.js")]) };
}
