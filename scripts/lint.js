import { setUpEngine, setUpPython } from "./setup.js";
import { run, runPackage } from "./tools.js";

setUpEngine();
const python = setUpPython("lint", 10);
runPackage("@biomejs/biome", "biome", ["ci", "--error-on-warnings"]);
runPackage("typescript", "tsc", ["--noEmit"]);
runPackage("typescript", "tsc", ["--project", "scripts"]);
run(python, ["-m", "ruff", "check"]);
run(python, ["-m", "ruff", "format", "--check"]);
run(python, ["-m", "mypy"]);
