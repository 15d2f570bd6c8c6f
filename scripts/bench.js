import { setUpEngine, setUpPython } from "./setup.js";
import { run } from "./tools.js";

setUpEngine();
const sections = process.argv.slice(2);
const usesPython =
  sections.length === 0 || ["layopt", "call", "mesh", "highspy"].some((name) => sections.includes(name));
// layopt needs Python 3.12.
const python = usesPython ? setUpPython("bench", 12) : "";
run(process.execPath, ["test/bench/main.js", ...sections], { BENCH_PYTHON: python });
