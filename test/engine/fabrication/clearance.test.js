import assert from "node:assert/strict";
import { it } from "node:test";
import { range } from "#engine/core/lists";
import { Deposit } from "#engine/fabrication/clearance/deposit";
import { ToolCone } from "#engine/fabrication/clearance/tool-cone";
import { posesOf } from "#engine/fabrication/toolpath/columns";
import { Bvh } from "#engine/geometry/bvh";
import { seeded } from "#test/random";
import { apart, isInCone } from "#test/toolpath-reference";

const unit = (vector) => vector.map((value) => value / Math.hypot(...vector));

it("a search of the tree for the tool's cone agrees with looking at every point", () => {
  const { between, whole } = seeded(3);
  const anywhere = (reach) => [0, 1, 2].map(() => between(-reach, reach));
  // Some are repeated, so that they share a cell of the tree's grid.
  const points = range(700).flatMap((i) => Array(i % 50 === 0 ? 8 : 1).fill(anywhere(20)));
  const tree = Bvh.ofPoints(points);
  let hits = 0;
  for (const _ of range(1500)) {
    const [tip, end, setBack] = [anywhere(25), whole(0, points.length), between(-0.5, 0.9)];
    const [tool, direction] = [{ halfAngle: between(5, 70), length: between(1, 12) }, unit(anywhere(1))];
    const [cone, found] = [new ToolCone(tool, tip, direction, setBack), []];
    tree.find(cone, end, (i) => cone.holds(...points[i]) && !found.push(i));
    const held = range(end).filter((i) => isInCone({ tip, direction }, tool, setBack, points[i]));
    assert.deepEqual(new Set(found), new Set(held));
    hits += Number(held.length > 0);
  }
  assert.ok(hits > 200 && hits < 1300);
});

const PROCESS = {
  lineWidth: 1,
  layerHeight: 0.5,
  maxOverhang: 45,
  tool: { halfAngle: 30, length: 6 },
  plateHeight: -99,
};

function beadThrough(points, normals = points.map(() => [0, 0, 1])) {
  return { ...posesOf(points, normals), heights: new Float32Array(points.length).fill(0.5), layer: 0, width: 1 };
}

/** The middles of equal lengths of a line, each at most half a width. */
function evenlyAlong(points) {
  const sides = points.slice(1).map((to, i) => apart(points[i], to));
  const total = sides.reduce((sum, side) => sum + side);
  const count = Math.floor(2 * total) + 1;
  return range(count).map((k) => {
    let [i, left] = [0, ((k + 0.5) * total) / count];
    while (left > sides[i]) left -= sides[i++];
    return points[i].map((value, axis) => value + (left / sides[i]) * (points[i + 1][axis] - value));
  });
}

for (const seed of range(4)) {
  it(`the deposit agrees with looking at every earlier sample: seed ${seed}`, () => {
    const { between, whole } = seeded(seed + 1);
    const far = seed % 2 === 0 ? 0 : 4e6;
    const anywhere = () => [far + between(-8, 8), between(-8, 8), between(-3, 3)];
    const lines = range(25).map(() => range(whole(2, 6)).map(anywhere));
    const leaning = () => unit([between(-1, 1), between(-1, 1), 1]);
    const deposit = new Deposit(
      lines.map((line) => beadThrough(line, line.map(leaning))),
      PROCESS,
    );
    const [laid, seen] = [[], new Set()];
    for (const [bead, line] of lines.entries()) {
      const [samples, tips] = [deposit.samples.runsIn(bead, () => true)[0], evenlyAlong(line)];
      assert.equal(samples.length, tips.length);
      for (const [k, sample] of samples.entries()) {
        const [{ tip, normal }, now] = [sample, deposit.samples.starts[bead] + k];
        assert.ok(apart(tip, tips[k]) < 1e-5);
        const under = tip.map((value, axis) => value - 0.5 * normal[axis]);
        const riseTo = (point) => point.reduce((rise, value, axis) => rise + (value - under[axis]) * normal[axis], 0);
        const rests = laid.some(
          ({ at, isLoose }) => !isLoose && apart(at, under) < 1.3 * Math.hypot(0.5, 0.25) && riseTo(at) < 0.35,
        );
        const collides = laid.some(({ at }) => isInCone({ tip, direction: normal }, PROCESS.tool, 0.5, at));
        assert.deepEqual([deposit.supports(now), deposit.blocksAt(now)], [rests, collides]);
        assert.equal(
          deposit.isNear(tip, 0.8, now),
          laid.some(({ at }) => apart(at, tip) < 0.8),
        );
        seen.add(`${rests} ${collides}`);
        laid.push({ at: tips[k], isLoose: whole(0, 3) === 0 });
        deposit.setLoose(now, laid.at(-1).isLoose);
      }
      if (bead % 7 > 0) continue;
      deposit.leaveOut(bead);
      laid.length -= samples.length;
    }
    assert.equal(seen.size, 4);
  });
}

it("the deposit finds the first bead again after more samples than it keeps at hand", () => {
  const row = (y, z) =>
    beadThrough([
      [0, y, z],
      [1000, y, z],
    ]);
  const beads = [...range(600).map((y) => row(2 * y, 0)), row(0, 0.5), row(1, 0.5)];
  const deposit = new Deposit(beads, PROCESS);
  assert.ok(8 * deposit.samples.starts.at(-1) > 2 * deposit.samples.cache.length);
  const rests = (bead) => deposit.samples.runsIn(bead, (index) => deposit.supports(index)).flat().length;
  assert.deepEqual([rests(600), rests(601)], [2001, 0]);
});
