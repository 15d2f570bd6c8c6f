// Loaded with --import, it spoils a process's renames as $RENAME_FAULT says. `save_by_python.py` does the same.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";

const { from = 1, to = Infinity, does, until } = JSON.parse(process.env.RENAME_FAULT ?? "{}");
const { renameSync } = fs;
let count = 0;

fs.renameSync = (source, target) => {
  if (does && ++count >= from && count <= to) {
    fs.writeSync(2, "spoilt\n");
    if (does === "kill") process.kill(process.pid, "SIGKILL");
    if (does !== "wait") throw Object.assign(new Error(`injected ${does}`), { code: does });
    while (!fs.existsSync(until)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  }
  renameSync(source, target);
};
syncBuiltinESMExports();
