import assert from "node:assert/strict";
import { join } from "node:path";
import { it } from "node:test";
import { TINY } from "#test/problems";
import { BIN, ROOT, scratch, start } from "#test/processes";

const PROGRAM = `
import json, pathlib, sys
from layerwright import Engine
assert sys.version_info[:2] == (3, 9), sys.version
for path in pathlib.Path("layerwright").rglob("*.py"):
    compile(path.read_text(encoding="utf-8"), str(path), "exec")
with Engine.connect(idle_exit=1) as engine:
    print(round(engine.call("truss.optimize", json.loads(sys.argv[1]))["volume"]))
`;

it("the package compiles and the client runs on Python 3.9, which Rhino 8 has", async () => {
  const env = { ...process.env, LAYERWRIGHT_HOME: scratch(), LAYERWRIGHT_ENGINE: BIN };
  const args = ["-B", "-c", PROGRAM, JSON.stringify({ ...TINY.params, outputs: [] })];
  const { stdout, stderr } = await start(process.env.PYTHON39 ?? "pypy3", args, {
    cwd: join(ROOT, "host-adapters"),
    env,
  }).ended;
  assert.equal(Number(stdout), TINY.volume, stderr);
});
