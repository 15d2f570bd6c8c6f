import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { ROOT, stamp } from "./tools.js";

/** @returns {ReturnType<typeof stamp>} */
export function buildStamp() {
  const sources = ["schemas", "engine"]
    .flatMap((folder) =>
      readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" }).map((name) => join(folder, name)),
    )
    .filter((path) => statSync(join(ROOT, path)).isFile());
  return stamp("build/.stamp", [...sources.sort(), "package.json", "tsconfig.json", "scripts/build.js"]);
}

/** @returns {ReturnType<typeof stamp>} */
export function installStamp() {
  return stamp("node_modules/.stamp", ["package-lock.json"]);
}
