import assert from "node:assert/strict";
import { it } from "node:test";
import { assertWatertight, enclosedVolume, encloses, trianglesInStl } from "#test/meshes";
import { assertClose, plan } from "#test/plan";
import { cantilever } from "#test/problems";
import { seeded, seeds } from "#test/random";

async function solidOf(nodes, members) {
  const { result, files } = await plan("truss.orient", {
    plan: { nodes, members },
    printing: { axes: 3 },
    outputs: ["stl", "3dm"],
  });
  const triangles = trianglesInStl(files["truss.stl"]);
  assertWatertight(triangles);
  return { result, triangles };
}

const rod = (a, b, radius) => ({ nodes: [a, b], area: Math.PI * radius ** 2 });

it("a slender member has its design volume, a sphere at each end, and a flare between", async () => {
  const { result, triangles } = await solidOf(
    [
      [0, 0, 0],
      [0, 0, 400],
    ],
    [rod(0, 1, 1)],
  );
  const [extra, sphere] = [enclosedVolume(triangles) - result.volume, (4 / 3) * Math.PI * 1.4 ** 3];
  assert.ok(extra > sphere && extra < 2 * sphere);
  const reaches = (radius, z) => encloses(triangles, [radius, 0, z]);
  assert.deepEqual(
    [reaches(1.3, 0), reaches(1.05, 1.3), reaches(1.05, 200), reaches(0.98, 200)],
    [true, true, false, true],
  );
  assert.ok(reaches(0, -1.3) && reaches(0, 401.3));
});

it("a hair-thin member has fewer facets and still its design volume", async () => {
  const { result, triangles } = await solidOf(
    [
      [0, 0, 0],
      [0, 0, 5000],
    ],
    [rod(0, 1, 1)],
  );
  assertClose(enclosedVolume(triangles), result.volume, 0.002);
});

it("a straight chain has no beads along it", async () => {
  const { triangles } = await solidOf(
    [
      [0, 0, 0],
      [0, 0, 50],
      [0, 0, 100],
    ],
    [rod(1, 0, 1), rod(1, 2, 1)],
  );
  assert.ok(!encloses(triangles, [1.1, 0, 50]));
});

for (const seed of seeds(10)) {
  it(`members that cross, overlap and crowd make a watertight solid that holds them all, seed ${seed}`, async () => {
    const { between, whole, pick } = seeded(seed);
    const offset = pick([0, 0, 5000]);
    const nodes = seeds(18).map((i) => [offset + 10 * (i % 3), 10 * (Math.floor(i / 3) % 2), 10 * Math.floor(i / 6)]);
    const drawn = seeds(20).map(() => {
      const a = whole(0, 17);
      return rod(a, (a + whole(1, 17)) % 18, pick([1, 1, between(0.05, 6)]));
    });
    const members = [...new Map(drawn.map((member) => [member.nodes.toSorted().join(), member])).values()];
    const { triangles } = await solidOf(nodes, members);
    for (const [from, to] of members.map((member) => member.nodes.map((node) => nodes[node]))) {
      for (const t of [0, 0.13, 0.5, 0.9])
        assert.ok(
          encloses(
            triangles,
            from.map((value, i) => value + t * (to[i] - value)),
          ),
        );
    }
  });
}

it("a member too thin for STL is thickened, with a warning", async () => {
  const { result, triangles } = await solidOf(
    [
      [0, 0, 0],
      [0, 0, 100],
      [50, 0, 100],
    ],
    [rod(0, 1, 2), rod(1, 2, 1e-7)],
  );
  assert.ok(encloses(triangles, [25, 0, 100]));
  assert.match(result.warnings.at(-1), /1 member thicker than designed/);
});

it("an optimized truss with fans of thin members is watertight", async () => {
  const { result, files } = await plan("truss.optimize", { ...cantilever([14, 0, 6]), outputs: ["stl"] });
  const triangles = trianglesInStl(files["truss.stl"]);
  assertWatertight(triangles);
  assertClose(enclosedVolume(triangles), result.volume, 0.2);
});
