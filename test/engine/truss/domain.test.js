import assert from "node:assert/strict";
import { it } from "node:test";
import { gzipSync } from "node:zlib";
import { cuboid, encloses, stlFile, trianglesInStl } from "#test/meshes";
import { assertClose, optimize } from "#test/plan";
import { box, cantilever, load } from "#test/problems";
import { assertValidTruss, fullOptimum, gridPoints } from "#test/truss-reference";

const withDomain = (params, domain) => ({ ...params, domain: { ...params.domain, ...domain } });
const withMesh = (params, mesh) => ({ ...params, domain: { mesh } });

/** A notch from below, right through the depth. The reference takes it oversize, so that its mouth is plainly shut. */
const BEAM = cantilever([6, 2, 4]);
const NOTCH = box([20, 0, 0], [40, 20, 30]);
const NOTCHED = withDomain(BEAM, { keepOut: [{ box: box([20, -1, -1], [40, 21, 30]) }] });
const notchedOptimum = await fullOptimum(NOTCHED, gridPoints(BEAM));

const notchedForms = {
  "a keep-out flush with the domain's faces": withDomain(BEAM, { keepOut: [{ box: NOTCH }] }),
  "two keep-outs that abut": withDomain(BEAM, {
    keepOut: [{ box: box([20, 0, 0], [40, 10, 30]) }, { box: box([20, 10, 0], [40, 20, 30]) }],
  }),
  "a mesh keep-out": withDomain(BEAM, { keepOut: [{ mesh: await stlFile((M) => cuboid(M, NOTCH)) }] }),
  "a notched mesh": withMesh(BEAM, await stlFile((M) => cuboid(M, BEAM.domain.box).subtract(cuboid(M, NOTCH)))),
};
for (const [name, params] of Object.entries(notchedForms)) {
  it(`${name} gives the optimum that goes round the notch`, async () => {
    const result = await optimize(params);
    assertValidTruss(NOTCHED, result);
    assertClose(result.volume, notchedOptimum);
    assert.ok(result.volume > 1.5 * (await fullOptimum(BEAM)));
  });
}

it("a flat keep-out works in a planar problem", async () => {
  const params = cantilever([6, 0, 4]);
  const flat = await optimize(withDomain(params, { keepOut: [{ box: box([20, 0, 0], [40, 0, 30]) }] }));
  assertClose(flat.volume, await fullOptimum(withDomain(params, NOTCHED.domain), gridPoints(params)));
});

it("a box as STL gives the box's truss, although float32 moves its faces", async () => {
  const params = cantilever([4, 2, 2], 11.1);
  const { name, bytes } = await stlFile((M) => cuboid(M, params.domain.box));
  const optimum = await fullOptimum(params);
  assertClose((await optimize(withMesh(params, { name, bytes }))).volume, optimum);
  const packed = { name: "PART.STL.GZ", base64: gzipSync(bytes).toString("base64") };
  assertClose((await optimize(withMesh(params, packed))).volume, optimum);
});

const ring = await stlFile((M) =>
  M.revolve(
    [
      [
        [25, -8],
        [45, -10],
        [50, 0],
        [45, 10],
        [25, 8],
      ],
    ],
    14,
  ).rotate([90, 0, 0]),
);
const onRing = {
  domain: { mesh: ring },
  grid: { spacing: 11 },
  supports: [{ region: box([-99, -99, -99], [99, 99, -38]) }],
  loadCases: [[load([3, 1, 38], [100, 20, -300])]],
  material: { tension: 50, compression: 50 },
};

it("no member leaves a curved domain with a hole", async () => {
  const { nodes, members } = await optimize(onRing);
  const triangles = trianglesInStl(ring.bytes);
  const nudges = [0, 1, 2].flatMap((axis) => [1e-3, -1e-3].map((step) => [0, 0, 0].with(axis, step)));
  assert.ok(members.length > 20);
  for (const [from, to] of members.map((member) => member.nodes.map((node) => nodes[node]))) {
    for (let t = 0.01; t < 1; t += 0.035) {
      const point = from.map((value, i) => value + t * (to[i] - value));
      assert.ok(
        nudges.some((nudge) =>
          encloses(
            triangles,
            point.map((value, i) => value + nudge[i]),
          ),
        ),
        `${point} is inside`,
      );
    }
  }
});

it("a load just off a mesh moves onto it, with a warning", async () => {
  const { nodes, loadCases, warnings } = await optimize({
    ...onRing,
    loadCases: [[load([50.05, 0, 0], [0, 0, -100])]],
  });
  assertClose(nodes[loadCases[0][0].node][0], 50);
  assert.match(warnings[0], /^loadCases\[0\]\[0\]\.at: .* 0\.05 mm outside .* moved/);
});

it("the plate holds a mesh whose base is not quite flat", async () => {
  const mesh = await stlFile((M) =>
    cuboid(M, box([0, 0, 0], [40, 40, 60]))
      .rotate([0.03, -0.04, 0])
      .translate([0, 0, 0.01]),
  );
  const supports = [{ region: box([-99, -99, 0], [99, 99, 0]) }];
  const result = await optimize({
    ...onRing,
    domain: { mesh },
    grid: { spacing: 20 },
    supports,
    loadCases: [[load([20, 20, 50], [30, 20, -10])]],
  });
  assert.ok(result.supports.length >= 3 && result.supports.every(({ node }) => result.nodes[node][2] < 0.1));
  assert.match(result.warnings[0], /only grazes/);
});
