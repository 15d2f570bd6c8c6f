import { existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { renamePatiently } from "../jobs/rename.js";
import { withStaging } from "../jobs/staging.js";
import { type Bundle, jsonFile } from "./bundle.js";

/** Lists the files that we put in a folder. */
const RECEIPT = "installed.json";

/** Puts a bundle in a folder, in place of an earlier one. Files of the user's stay. */
export function placeBundle(bundle: Bundle, folder: string): void {
  const files = Object.entries({ [RECEIPT]: jsonFile(Object.keys(bundle)), ...bundle });
  mkdirSync(dirname(folder), { recursive: true });
  withStaging(dirname(folder), (staging) => {
    // All are written before the old ones go, so that a full disk leaves those as they were.
    for (const [i, [, bytes]] of files.entries()) writeFileSync(join(staging, String(i)), bytes);
    removeBundle(folder);
    for (const [i, [path]] of files.entries()) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      renamePatiently(join(staging, String(i)), join(folder, path));
    }
  });
}

/** Removes what `placeBundle` put in a folder, and what Python compiled from it. Gives whether there was any. */
export function removeBundle(folder: string): boolean {
  if (!existsSync(join(folder, RECEIPT))) return false;
  const listed: string[] = JSON.parse(readFileSync(join(folder, RECEIPT), "utf8"));
  const paths = listed.filter((path) => !path.split(/[/\\]/).includes(".."));
  for (const path of [...paths, RECEIPT]) rmSync(join(folder, path), { force: true });
  const parents = new Set(paths.flatMap((path) => [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index))));
  for (const parent of [...[...parents].sort().reverse(), ""]) {
    rmSync(join(folder, parent, "__pycache__"), { recursive: true, force: true });
    removeIfEmpty(join(folder, parent));
  }
  return true;
}

export function removeIfEmpty(folder: string): void {
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() && readdirSync(folder).length === 0) rmdirSync(folder);
}
