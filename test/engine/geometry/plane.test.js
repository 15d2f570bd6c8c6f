import assert from "node:assert/strict";
import { it } from "node:test";
import { sizeOf } from "#engine/geometry/plane";
import { intersect, thicken } from "#engine/geometry/polygons";
import { RingWalk } from "#engine/geometry/ring-walk";
import { SegmentGrid } from "#engine/geometry/segment-grid";
import { triangulate } from "#engine/geometry/triangulate";
import { coveredArea } from "#engine/porous/path/coverage";
import { areaOf, distanceTo, doCross, isInside, randomDomain, rectangle, sidesOf } from "#test/outlines";
import { assertClose } from "#test/plan";
import { seeded, seeds } from "#test/random";
import { sectionOf } from "#test/walled-slicer";

for (const seed of seeds(8)) {
  const random = seeded(seed);
  const area = sectionOf(randomDomain(random, 1));
  const near = () => area[0][0].map((value) => value + random.between(-40, 40));

  it(`the segment grid agrees with trying every segment, seed ${seed}`, () => {
    const [grid, sides] = [SegmentGrid.ofRings(area), area.flatMap(sidesOf)];
    for (const _ of seeds(200)) {
      const [point, other] = [near(), near()];
      assert.equal(grid.contains(point), isInside(area, point));
      assertClose(grid.nearest(point).distance, Math.min(...sides.map((side) => distanceTo(side, point))));
      assert.equal(
        grid.meeting(point, other) >= 0,
        sides.some((side) => doCross(side, [point, other])),
      );
    }
  });

  it(`triangles cover an area exactly, seed ${seed}`, () => {
    const borders = area
      .map((ring) => new RingWalk(ring))
      .map((walk) => ({ walk, stations: [...walk.stations].slice(0, -1) }));
    const { points, triangles } = triangulate(borders, []);
    const areas = triangles.map((corners) => areaOf(corners.map((corner) => points[corner])));
    assert.ok(Math.min(...areas) > 0);
    assertClose(
      areas.reduce((a, b) => a + b),
      sizeOf(area),
      1e-5,
    );
  });

  it(`coverage by scans agrees with polygon booleans, seed ${seed}`, () => {
    const path = [...seeds(30).map(near), area[0][0]];
    const exact = sizeOf(intersect(thicken([path], 0.2), area));
    assert.ok(Math.abs(coveredArea(path, 0.4, area) - exact) < 0.01 * exact + 2e-4 * sizeOf(area));
  });
}

it("crossing, touching and doubling back are all found, and a plain ring has none", () => {
  const places = (ring) => SegmentGrid.ofRings([ring]).crossings();
  assert.deepEqual(places(rectangle(0, 0, 4, 4)), []);
  assert.deepEqual(
    places([
      [0, 0],
      [4, 4],
      [4, 0],
      [0, 4],
    ]),
    [[2, 2]],
  );
  assert.deepEqual(
    places([
      [0, 0],
      [4, 0],
      [4, 4],
      [2, 0],
      [0, 4],
    ])[0],
    [2, 0],
  );
  assert.deepEqual(
    places([
      [0, 0],
      [4, 0],
      [3, 0],
      [3, 3],
    ])[0],
    [3, 0],
  );
});
