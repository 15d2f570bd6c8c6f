import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { setUpEngine, setUpPython } from "./setup.js";
import { ROOT, run } from "./tools.js";

const hosts = process.argv.includes("--hosts");
// Node 20's test runner takes no globs.
const files = readdirSync(join(ROOT, "test"), { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".test.js") && name.startsWith("hosts") === hosts)
  .map((name) => join("test", name));

setUpEngine();
const python = hosts ? undefined : setUpPython("test", 8);
const options = ["--enable-source-maps", "--test-reporter=spec", `--test-concurrency=${availableParallelism()}`];
run(process.execPath, ["--test", ...options, ...files.sort()]);
if (python) run(python, ["-m", "pytest", "--quiet"]);
