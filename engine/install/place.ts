import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { badInput } from "../core/errors.js";
import { causeOf } from "../jobs/disk.js";
import type { Bundle } from "./bundle.js";

/** Replaces a folder of ours with a bundle. If that fails, the old folder stays. */
export function placeBundle(bundle: Bundle, folder: string): void {
  let staging: string | undefined;
  try {
    mkdirSync(dirname(folder), { recursive: true });
    staging = mkdtempSync(join(dirname(folder), ".layerwright-"));
    const [fresh, former] = [join(staging, "new"), join(staging, "old")];
    for (const [path, bytes] of Object.entries(bundle)) {
      mkdirSync(dirname(join(fresh, path)), { recursive: true });
      writeFileSync(join(fresh, path), bytes);
    }
    if (existsSync(folder)) renameSync(folder, former);
    try {
      renameSync(fresh, folder);
    } catch (error) {
      if (existsSync(former)) renameSync(former, folder);
      throw error;
    }
  } catch (error) {
    throw badInput([], `cannot install into ${folder}: ${causeOf(error)}. Close the program, and try again.`);
  } finally {
    if (staging) rmSync(staging, { recursive: true, force: true });
  }
}
