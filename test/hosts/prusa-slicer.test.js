import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { HEAD_PRESETS } from "#schemas/heads";
import { assertSameBeads, firstCollision, movesOf, travelOf } from "#test/gcode-reference";
import { stlFile } from "#test/meshes";
import { plan } from "#test/plan";
import { BIN, scratch, start } from "#test/processes";

it("PrusaSlicer opens an arranged plate, and runs `layerwright reorder` as its post-processing script", async () => {
  const cwd = scratch();
  const parts = [{ mesh: await stlFile((M) => M.cylinder(8, 8, 14, 5)), copies: 3 }];
  const params = { parts, bed: { size: [250, 210] }, head: "prusa-mk4", minLayerTime: 0, outputs: ["3mf"] };
  writeFileSync(join(cwd, "plate.3mf"), (await plan("multipart.arrange", params)).files["plate.3mf"]);
  const slice = async (name, ...options) => {
    const settings = "--export-gcode --dont-arrange --bed-shape 0x0,250x0,250x210,0x210 --gcode-label-objects --wipe";
    const args = [
      ...settings.split(" "),
      "--support-material",
      "--slowdown-below-layer-time=0",
      ...options,
      "-o",
      name,
      "plate.3mf",
    ];
    const { code, stderr } = await start("prusa-slicer", args, { cwd, env: { ...process.env, HOME: cwd } }).ended;
    assert.equal(code, 0, stderr);
    return readFileSync(join(cwd, name), "utf8");
  };
  // Its supports differ from run to run, so the script keeps a copy of what it was given.
  const script = `sh -c 'cp "$0" given.gcode && "${process.execPath}" "${BIN}" reorder --head prusa-mk4 "$0"'`;
  const after = movesOf(await slice("out.gcode", "--post-process", script));
  const before = movesOf(readFileSync(join(cwd, "given.gcode")));
  assertSameBeads(before, after);
  assert.equal(firstCollision(after, HEAD_PRESETS["prusa-mk4"])?.line, undefined);
  assert.ok(travelOf(after) < 0.6 * travelOf(before));
});
