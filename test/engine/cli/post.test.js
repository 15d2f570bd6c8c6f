import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { MACHINE_NAMES } from "#schemas/machine-presets";
import { elbow } from "#test/drawn-toolpaths";
import { layerwright, scratch } from "#test/processes";
import { outputsIn } from "#test/savers";

function folder() {
  const cwd = scratch();
  writeFileSync(join(cwd, "elbow.json"), JSON.stringify(elbow({ layers: 4, points: 8 })));
  const run = (line) => layerwright(line.split(" "), { cwd }).ended;
  return { cwd, run, read: (name) => readFileSync(join(cwd, name), "utf8") };
}

it("`machine` lists the presets, and prints one as a file that `post` takes", async () => {
  const { cwd, run, read } = folder();
  assert.deepEqual((await run("machine")).stdout.match(/^\S+/gm), MACHINE_NAMES);
  writeFileSync(join(cwd, "ours.json"), (await run("machine reprap-bc")).stdout.replace('"G28"', '"G28 Z"'));
  const { code, stderr } = await run(
    "post elbow.json --machine ours.json --set machine.filament.nozzleTemperature=245",
  );
  assert.equal(code, 0, stderr);
  assert.deepEqual(outputsIn(join(cwd, "out/elbow-ours")), ["layerwright.gcode", "report.html", "result.json"]);
  assert.match(read("out/elbow-ours/layerwright.gcode"), /\nG28 Z\n.*\nM109 S245\n/s);
});

it("`post` names the program, and writes a dry run", async () => {
  const { run, read } = folder();
  const { code, stdout } = await run("post elbow.json --machine kuka-table-arc --name bend --dry-run -o cell -q");
  assert.deepEqual([code, stdout], [0, ""]);
  assert.match(read("cell/bend.src"), /as a dry run.*\nbend_0001\(\)/s);
  assert.doesNotMatch(read("cell/bend_0001.src"), /\$OUT/);
});

it("`post` writes no program when it stops, and says why", async () => {
  const { cwd, run } = folder();
  for (const [flags, message] of [
    ["--machine 3-axis", /In layer 1 \(path 1\) at .* three axes/],
    ["--machine kuka-tabel", /neither a preset nor a file.*kuka-table/],
    ["-q", /--machine/],
  ]) {
    const { code, stderr } = await run(`post elbow.json -o stopped ${flags}`);
    assert.notEqual(code, 0);
    assert.match(stderr, message);
    assert.ok(!existsSync(join(cwd, "stopped/layerwright.gcode")));
  }
});
