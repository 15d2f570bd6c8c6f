// Judges a finished truss from its numbers alone, by sampling, with none of the engine's code.
import assert from "node:assert/strict";

const minus = (a, b) => a.map((value, i) => value - b[i]);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const degrees = (angle) => (angle * 180) / Math.PI;

export const lengthsOf = ({ nodes, members }) =>
  members.map((member) => Math.hypot(...minus(nodes[member.nodes[1]], nodes[member.nodes[0]])));

/** In balance under the job's own loads and supports, and within its stress limits. */
export function assertStands(truss, { supports, loadCases, material, selfWeight }) {
  const { nodes, members } = truss;
  const lengths = lengthsOf(truss);
  const holds = ({ at, region = { min: at, max: at }, fix = "xyz" }, node, axis) =>
    fix.includes("xyz"[axis]) && node.every((value, i) => value > region.min[i] - 1e-6 && value < region.max[i] + 1e-6);
  for (const [c, loads] of loadCases.entries()) {
    const net = nodes.map(() => [0, 0, 0]);
    for (const { at, force } of loads) {
      const node = nodes.findIndex((point) => Math.hypot(...minus(point, at)) < 1e-6);
      for (const axis of [0, 1, 2]) net[node][axis] += force[axis];
    }
    for (const [m, { nodes: ends, area, forces }] of members.entries()) {
      assert.ok(
        forces[c] <= area * material.tension * (1 + 1e-8) && -forces[c] <= area * material.compression * (1 + 1e-8),
      );
      for (const [here, there] of [ends, ends.toReversed()]) {
        for (const [axis, span] of minus(nodes[there], nodes[here]).entries())
          net[here][axis] += (forces[c] * span) / lengths[m];
        if (selfWeight) net[here][2] -= (9.80665e-9 * material.density * area * lengths[m]) / 2;
      }
    }
    const slack = 2e-5 * Math.max(...loads.map(({ force }) => Math.hypot(...force)));
    for (const [n, node] of nodes.entries()) {
      for (const axis of [0, 1, 2])
        assert.ok(Math.abs(net[n][axis]) < slack || supports.some((each) => holds(each, node, axis)), `node ${n}`);
    }
  }
}

export function assertPrintsAlone({ nodes, members, zones }, { maxOverhang, maxTurn, maxTilt }) {
  const cellsAt = (bounds, value) =>
    [...bounds.keys()].filter((i) => value >= bounds[i] - 2e-4 && value <= bounds[i + 1] + 2e-4);
  const directionsAt = ([x, y, z]) =>
    cellsAt(zones.z, z).flatMap((k) =>
      cellsAt(zones.y, y).flatMap((j) => cellsAt(zones.x, x).map((i) => zones.directions[k][j][i])),
    );
  const reached = new Set([...nodes.keys()].filter((n) => nodes[n][2] < zones.z[0] + 1e-4));
  for (const member of members) {
    const growsFrom = ([start, end]) => {
      const span = minus(nodes[end], nodes[start]);
      const samples = Array.from({ length: 200 }, (_, i) =>
        nodes[start].map((value, axis) => value + ((i + 0.5) / 200) * span[axis]),
      );
      return samples.every((point) =>
        directionsAt(point).some(
          (direction) =>
            degrees(Math.acos(Math.min(1, dot(direction, span) / Math.hypot(...span)))) < maxOverhang + 1e-3,
        ),
      );
    };
    const ways = [member.nodes, member.nodes.toReversed()].filter(growsFrom);
    assert.ok(ways.length > 0, `member ${member.nodes} overhangs`);
    for (const [, end] of ways) reached.add(end);
  }
  assert.equal(reached.size, nodes.length, "a joint starts in mid-air");
  const lean = (direction, axis) => degrees(Math.atan2(direction[axis], direction[2]));
  for (const layer of zones.directions) {
    for (const [j, row] of layer.entries()) {
      for (const [i, direction] of row.entries()) {
        assert.ok(degrees(Math.acos(direction[2])) < maxTilt + 1e-3);
        assert.ok(lean(row[i - 1] ?? direction, 0) - lean(direction, 0) < maxTurn + 1e-3);
        assert.ok(lean(layer[j - 1]?.[i] ?? direction, 1) - lean(direction, 1) < maxTurn + 1e-3);
      }
    }
  }
}
