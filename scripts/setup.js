// Each of these does nothing when its work is already done, so that every npm script can call it first.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { buildStamp, installStamp } from "./stamps.js";
import { fail, ROOT, run, stamp } from "./tools.js";

/**
 * Installs the npm packages and builds the engine.
 * @returns {void}
 */
export function setUpEngine() {
  if (!installStamp().isCurrent) {
    const npm = process.env.npm_execpath ?? fail("Run this through npm, as in `npm start`.");
    run(process.execPath, [npm, "ci", "--include=dev", "--ignore-scripts"]);
    installStamp().record();
  }
  if (!buildStamp().isCurrent) run(process.execPath, ["scripts/build.js"]);
}

/**
 * Makes a virtual environment with one of the lists in `scripts/requirements/`.
 * @param {"test" | "lint" | "bench"} purpose
 * @param {number} leastMinor the oldest Python 3 that will do
 * @returns {string} its Python
 */
export function setUpPython(purpose, leastMinor) {
  const folder = `.venv-${purpose}`;
  const requirements = `scripts/requirements/${purpose}.txt`;
  const python = join(ROOT, folder, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");
  const installed = stamp(`${folder}/.stamp`, [requirements]);
  if (!installed.isCurrent) {
    run(findPython(leastMinor), ["-m", "venv", "--clear", folder]);
    run(python, ["-m", "pip", "install", "--quiet", "--prefer-binary", "--requirement", requirements]);
    installed.record();
  }
  return python;
}

/**
 * @param {number} leastMinor
 * @returns {string}
 */
function findPython(leastMinor) {
  const versioned = [0, 1, 2, 3].map((step) => `python3.${leastMinor + step}`);
  const candidates = process.env.PYTHON ? [process.env.PYTHON] : ["python3", "python", ...versioned];
  const test = `import ensurepip, sys; sys.exit(sys.version_info < (3, ${leastMinor}))`;
  return (
    candidates.find((python) => spawnSync(python, ["-c", test]).status === 0) ??
    fail(
      `This needs Python 3.${leastMinor} or later, with venv (on Debian, python3-venv). Install it, or name it in $PYTHON.`,
    )
  );
}
