import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setUpEngine, setUpPython } from "./setup.js";
import { importBuilt, ROOT, run, runPackage } from "./tools.js";

setUpEngine();
const python = setUpPython("lint", 10);
runPackage("@biomejs/biome", "biome", ["ci", "--error-on-warnings"]);
runPackage("typescript", "tsc", ["--noEmit"]);
runPackage("typescript", "tsc", ["--project", "scripts"]);
run(python, ["-m", "ruff", "check"]);
run(python, ["-m", "ruff", "format", "--check"]);

// The scripts that the build writes for Rhino are checked with the rest.
const { scriptsToCheck } = await importBuilt("engine/install/rhino.js");
const folder = join(ROOT, "build/rhino-scripts");
rmSync(folder, { recursive: true, force: true });
mkdirSync(folder);
for (const [name, source] of Object.entries(scriptsToCheck())) writeFileSync(join(folder, name), source);
run(python, ["scripts/repair_stubs.py", "build/rhino-stubs"]);
run(python, ["-m", "mypy"]);
