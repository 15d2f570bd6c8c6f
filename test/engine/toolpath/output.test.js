import assert from "node:assert/strict";
import { it } from "node:test";
import loadRhino from "rhino3dm";
import { range } from "#engine/core/lists";
import { playedPoints } from "#engine/toolpath/output/played-points";
import { playerView } from "#engine/toolpath/output/player";
import { elbow, filesOf, inColumns } from "#test/drawn-toolpaths";

async function objectsByLayer(toolpath) {
  const file = (await loadRhino()).File3dm.fromByteArray(await filesOf(toolpath, "elbow")["toolpath.3dm"]());
  const objects = range(file.objects().count).map((i) => file.objects().get(i));
  const on = (layer) => objects.filter((each) => each.attributes().layerIndex === layer);
  return Object.fromEntries(range(file.layers().count).map((i) => [file.layers().get(i).name, on(i)]));
}

it("the Rhino file has each path, the travels that join them, directions and faults", async () => {
  const faults = [{ kind: "travel", path: 1, layer: 1, at: [1, 2, 3], to: [1, 2, 3], length: 0 }];
  const toolpath = elbow({ layers: 3, points: 8, faults });
  const { Paths, Travels, Directions, Faults } = await objectsByLayer(toolpath);
  assert.deepEqual([Paths.length, Travels.length, Directions.length], [3, 4, 27]);
  const [travel, { paths }] = [Travels[1].geometry(), toolpath];
  assert.deepEqual([travel.pointAtStart, travel.pointAtEnd], [paths[0].points.at(-1), paths[1].points[0]]);
  assert.deepEqual(Faults[0].geometry().location, [1, 2, 3]);
  assert.equal(Faults[0].attributes().name, "Travel collides in layer 2, path 2");
});

it("a travel that only lifts and comes back, or does not move, leaves the Rhino file valid", async () => {
  const toolpath = elbow({ layers: 1 });
  const [ring] = toolpath.paths;
  toolpath.paths.push(ring, { ...ring, approach: { points: [], directions: [] } });
  assert.equal((await objectsByLayer(toolpath)).Travels.length, 3);
});

it("thinning drops points on a straight line, but none where the tool turns", () => {
  const points = range(21).map((x) => [x, 0, 1]);
  const directions = range(21).map((x) => (x < 10 ? [0, 0, 1] : [0.6, 0, 0.8]));
  const none = { points: [], directions: [] };
  const path = { layer: 0, points, directions, heights: points.map(() => 1), width: 1, approach: none };
  const toolpath = inColumns({ paths: [path], departure: none, lineWidth: 1, layerCount: 1 });
  assert.deepEqual(playedPoints(toolpath, 100).points, [0, 9, 10, 20]);
});

it("thinning keeps to its limit, the order and the top layer, whether there are many layers or one", () => {
  for (const layers of [1, 7, 200]) {
    const toolpath = elbow({ layers, points: 2 * Math.round(3000 / layers), ripple: 2 });
    const { points } = playedPoints(inColumns(toolpath), 500);
    assert.ok(points.length > 200 && points.length <= 500, `${points.length} of ${layers} layers`);
    assert.ok(points.every((point, i) => i === 0 || point > points[i - 1]));
    const { tracks } = playerView(inColumns(toolpath)).items[0].playback;
    assert.equal(tracks.layers[tracks.widths.findLastIndex((width) => width > 0)], layers - 1);
    assert.ok(points.at(-2) >= inColumns(toolpath).columns.beads.at(-1));
  }
});

it("a Rhino file that is written in several batches has every path whole, in order", async () => {
  const toolpath = elbow({ layers: 60, points: 4000 });
  const { Paths, Travels } = await objectsByLayer(toolpath);
  assert.deepEqual([Paths.length, Travels.length], [60, 61]);
  assert.deepEqual(
    Paths.map((each) => [each.geometry().pointCount, each.geometry().point(7)]),
    toolpath.paths.map(({ points }) => [4001, points[7]]),
  );
});
