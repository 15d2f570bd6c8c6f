import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "#test/processes";

const HERE = join(ROOT, "test/release");

/** Each release that `record.js` has pinned. */
export const RELEASES = readdirSync(HERE)
  .filter((name) => /^\d+\.\d+\.\d+/.test(name))
  .map((version) => ({ version, folder: join(HERE, version) }));
