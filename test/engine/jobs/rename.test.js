// No test runs on Windows: its errors are injected. Saving has its own cases, in `output-folder.test.js`.
import assert from "node:assert/strict";
import { copyFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { layerwright, ROOT, scratch, until } from "#test/processes";
import { recordIn } from "#test/rpc";
import { withRenameFault } from "#test/savers";

const BRIEFLY = { to: 4, does: "EPERM" };

it("the engine renames in one place", () => {
  const sources = readdirSync(join(ROOT, "engine"), { recursive: true }).filter((name) => name.endsWith(".ts"));
  const renaming = sources.filter((name) =>
    /\brenameSync\b|\brename\s*[(,}]|\brename as\b/.test(readFileSync(join(ROOT, "engine", name), "utf8")),
  );
  assert.deepEqual(renaming, [join("jobs", "rename.ts")], "Use renamePatiently, which waits for a file in use.");
});

it("G-code is replaced once it is no longer in use, and is left whole if it stays so", async () => {
  const [cwd, sliced] = [scratch(), join(ROOT, "test/release/0.1.0/inputs/two-parts.gcode")];
  copyFileSync(sliced, join(cwd, "a.gcode"));
  const reorder = async (fault) => {
    const args = "reorder a.gcode --head ender-3 --min-layer-time 0 --in-place".split(" ");
    const { code } = await layerwright(args, { cwd, ...withRenameFault(fault) }).ended;
    return [code, readdirSync(cwd), readFileSync(join(cwd, "a.gcode")).equals(readFileSync(sliced))];
  };
  assert.deepEqual(await reorder({ does: "EBUSY" }), [2, ["a.gcode"], true]);
  assert.deepEqual(await reorder(BRIEFLY), [0, ["a.gcode"], false]);
});

it("a plugin is installed although its files are in use for a moment", async () => {
  const { code, stderr } = await layerwright(["install", "cura", "--folder", scratch()], withRenameFault(BRIEFLY))
    .ended;
  assert.deepEqual([code, stderr], [0, "spoilt\n".repeat(4)]);
});

it("an engine starts although a client has engine.json open for a moment", async () => {
  const home = scratch();
  const { child, printed } = layerwright(["serve"], withRenameFault(BRIEFLY, { LAYERWRIGHT_HOME: home }));
  await until(() => /listening|error/.test(printed.stderr));
  child.kill("SIGKILL");
  assert.equal(recordIn(home).pid, child.pid);
});

it("an engine that cannot write engine.json leaves no draft with its token", async () => {
  const home = scratch();
  const { code } = await layerwright(["serve"], withRenameFault({ does: "EACCES" }, { LAYERWRIGHT_HOME: home })).ended;
  assert.deepEqual([code, readdirSync(home)], [2, []]);
});
