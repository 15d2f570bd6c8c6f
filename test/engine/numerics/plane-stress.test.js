import assert from "node:assert/strict";
import { it } from "node:test";
import { BlockCholesky } from "#engine/numerics/block-cholesky";
import { MeshedArea } from "#engine/porous/grading/meshed-area";
import { rectangle } from "#test/outlines";
import { assertClose } from "#test/plan";
import { seeded, seeds } from "#test/random";

const box = (x0, y0, x1, y1) => ({ min: [x0, y0], max: [x1, y1] });

it("the sparse factor solves what a dense product made", () => {
  const { between, chance } = seeded(1);
  const size = 30;
  const dense = seeds(2 * size).map((i) => seeds(2 * size).map((j) => (i === j ? 20 : 0)));
  const lists = seeds(size).map((node) => [node]);
  for (const a of seeds(size)) {
    for (const b of seeds(a).filter(() => chance(0.15))) {
      lists[a].push(b);
      lists[b].push(a);
      for (const k of seeds(4))
        dense[2 * a + (k >> 1)][2 * b + (k & 1)] = dense[2 * b + (k & 1)][2 * a + (k >> 1)] = between(-1, 1);
    }
  }
  const starts = Int32Array.from(seeds(size + 1), (node) => lists.slice(0, node).flat().length);
  const blocks = Float64Array.from(
    lists.flatMap((list, a) => list.flatMap((b) => seeds(4).map((k) => dense[2 * a + (k >> 1)][2 * b + (k & 1)]))),
  );
  const solver = new BlockCholesky({ starts, columns: Int32Array.from(lists.flat()) });
  assert.ok(solver.factor(blocks));
  const wanted = seeds(2 * size).map(() => between(1, 2));
  const found = solver.solve(
    Float64Array.from(dense, (row) => row.reduce((sum, value, j) => sum + value * wanted[j], 0)),
  );
  for (const [i, value] of wanted.entries()) assertClose(found[i], value, 1e-10);
  assert.equal(solver.factor(blocks.map((value) => -value)), false);
});

for (const isSolid of [false, true]) {
  it(`a strip stretches and bends as beam theory says, ${isSolid ? "on a fine mesh" : "with one element across"}`, () => {
    const loading = {
      supports: [{ box: box(0, 0, 0, 1), axes: [0, 1] }],
      cases: [
        [1, 0],
        [0, 1],
      ].map((force) => [{ box: box(20, 0, 20, 1), force }]),
    };
    const [pulled, bent] = new MeshedArea([rectangle(0, 0, 20, 1)], loading, {
      size: isSolid ? 0.3 : 2,
      tolerance: 0.01,
      isSolid,
    }).solve();
    assertClose(pulled.compliance, 20, 0.02);
    assertClose(bent.compliance, 4 * 20 ** 3 + 1.2 * 2.6 * 20, 0.02);
  });
}
