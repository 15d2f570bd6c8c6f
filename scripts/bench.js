import { setUpEngine, setUpPython } from "./setup.js";
import { run } from "./tools.js";

setUpEngine();
// layopt needs Python 3.12.
run(process.execPath, ["test/bench/main.js", ...process.argv.slice(2)], { BENCH_PYTHON: setUpPython("bench", 12) });
