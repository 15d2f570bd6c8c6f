import assert from "node:assert/strict";
import { it } from "node:test";
import { range } from "#engine/core/lists";
import { firstInCone } from "#engine/fabrication/clearance/tool-cone";
import { along, normalize } from "#engine/geometry/vector";
import { Voxels } from "#engine/geometry/voxels";
import { checkLimits, ToolAmongVoxels } from "#engine/sequence/design/limits";
import { isInCone } from "#test/cone";
import { seeded } from "#test/random";

for (const seed of [1, 2, 3]) {
  const { between } = seeded(seed);
  const pointIn = (low, high) => range(3).map(() => between(low, high));

  it(`the tool meets just the voxels that a look at each finds (seed ${seed})`, () => {
    const voxels = new Voxels(
      [9, 8, 7],
      new Uint8Array(504).map(() => between(0, 1) < 0.7),
    );
    const field = new Float64Array(voxels.count).map(() => Math.floor(between(0, 10)));
    const tool = { halfAngle: between(15, 80), length: between(3, 9) };
    const placed = new ToolAmongVoxels(voxels, field, tool);
    let total = 0;
    for (let cell = 0; cell < voxels.count; cell++) {
      const [direction, found] = [normalize(pointIn(-1, 1)), []];
      placed.meets(cell, direction, field[cell], (other) => void found.push(other));
      const tip = along(voxels.cellAt(cell), direction, 0.5);
      const isMet = (other) => field[other] <= field[cell] && isInCone(tool, tip, direction, voxels.cellAt(other));
      assert.deepEqual(
        found.sort((a, b) => a - b),
        range(voxels.count).filter(isMet),
      );
      total += found.length;
    }
    assert.ok(total > 100);
  });

  it(`an obstacle is found if it is in the cone at any of many tips (seed ${seed})`, () => {
    const verdicts = range(60).map(() => {
      const [tips, obstacles] = [3, 30].map((count) => range(count).map(() => pointIn(-20, 20)));
      const [tool, axis, setBack] = [
        { halfAngle: between(10, 50), length: 15 },
        normalize(pointIn(-1, 1)),
        between(-1, 1),
      ];
      const drawnBack = { ...tool, length: tool.length - setBack };
      const met = obstacles.filter((point) =>
        tips.some((tip) => isInCone(drawnBack, along(tip, axis, setBack), axis, point)),
      );
      const found = firstInCone(tool, axis, tips, obstacles, setBack);
      assert.ok(found ? met.includes(found) : met.length === 0);
      return Boolean(found);
    });
    assert.equal(new Set(verdicts).size, 2);
  });
}

it("a thin post that stands within the cone, off its axis and its side, is in the tool's way", () => {
  // One voxel is laid last, beside the post.
  const dims = [4, 2, 20];
  const isSolid = new Uint8Array(160).map((_, at) => at % 8 === 7 || at === 0);
  const voxels = new Voxels(dims, isSolid);
  const stages = new Float64Array(voxels.count).map((_, cell) =>
    cell === 0 ? 9.9 : (voxels.cellAt(cell)[2] + 0.5) / 2,
  );
  const part = { voxels, origin: [0, 0, 0], size: 1, thickness: 2 };
  assert.match(checkLimits(part, stages, { tool: { halfAngle: 30, length: 20 } }).reason, /meets an earlier layer/);
  assert.equal(checkLimits(part, stages, { tool: { halfAngle: 5, length: 20 } }), undefined);
});
