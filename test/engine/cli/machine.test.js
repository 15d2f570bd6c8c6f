import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { stlFile } from "#test/meshes";
import { rectangle } from "#test/outlines";
import { layerwright, scratch } from "#test/processes";
import { block, slice } from "#test/slicer";

it("one printed machine file serves arrange, reorder and a job", async () => {
  const cwd = scratch();
  const run = async (line) => {
    const { code, stdout, stderr } = await layerwright(line.split(" "), { cwd }).ended;
    assert.equal(code, 0, stderr);
    return stdout;
  };
  const read = (name) => readFileSync(join(cwd, name), "utf8");
  const job = { method: "porous.design", params: { domain: { outer: rectangle(0, 0, 20, 12) }, outputs: ["gcode"] } };
  for (const [name, content] of Object.entries({
    "ours.json": await run("machine kossel"),
    "cube.stl": (await stlFile((M) => M.cube([20, 20, 2]))).bytes,
    "plate.gcode": slice([block(20, 20, 10, 10, 4), block(70, 20, 10, 10, 4)]),
    "job.json": JSON.stringify(job),
  }))
    writeFileSync(join(cwd, name), content);

  await run("arrange cube.stl --machine ours.json --copies 3");
  const { placements } = JSON.parse(read("out/cube/result.json"));
  assert.equal(placements.filter(({ position }) => Math.hypot(...position) < 80).length, 3);
  await run("reorder plate.gcode --machine ours.json --min-layer-time 0");
  assert.match(read("plate.reordered.gcode"), /LAYERWRIGHT:reordered/);
  await run("run job.json --machine ours.json --set machine.filament.nozzleTemperature=222");
  assert.match(read("out/job/porous.gcode"), /Machine: Kossel.*M109 S222/s);
});
