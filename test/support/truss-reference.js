// Slow and obvious: no code of the planner's is used here, other than the LP solver and, if asked, its nodes.
import assert from "node:assert/strict";
import { LinearProgram } from "#engine/numerics/linear-program";
import { loadSolver } from "#engine/numerics/solvers";

const minus = (a, b) => a.map((value, i) => value - b[i]);
const gap = (a, b) => Math.hypot(...minus(a, b));
const weightOf = (params) => (params.selfWeight ? params.material.density * 9.80665e-9 : 0);
const tiltOf = (a, b) => (Math.acos(Math.min(1, Math.abs(a[2] - b[2]) / gap(a, b))) * 180) / Math.PI;

function isHeld({ supports }, point, axis) {
  return supports.some(
    ({ at, region = { min: at, max: at }, fix = "xyz" }) =>
      fix.includes("xyz"[axis]) &&
      point.every((value, i) => value >= region.min[i] - 1e-6 && value <= region.max[i] + 1e-6),
  );
}

/** By clipping the segment to the box's inside, axis by axis. */
export function entersBox(a, b, { min, max }) {
  let [enter, leave] = [0, 1];
  for (const i of [0, 1, 2]) {
    const [near, far] = [min[i] + 1e-6, max[i] - 1e-6].map((face) => (face - a[i]) / (b[i] - a[i]));
    [enter, leave] = [Math.max(enter, Math.min(near, far)), Math.min(leave, Math.max(near, far))];
  }
  return enter < leave;
}

function obeysRules({ domain, maxLength = Infinity, printing }, a, b) {
  if (gap(a, b) > maxLength + 1e-6 || (printing && tiltOf(a, b) > (printing.maxOverhang ?? 45) + 1e-5)) return false;
  return !domain.keepOut?.some(({ box }) => entersBox(a, b, box));
}

export function gridPoints({ domain: { box }, grid: { divisions } }) {
  const [xs, ys, zs] = divisions.map((cells, i) =>
    Array.from({ length: cells + 1 }, (_, step) => box.min[i] + ((box.max[i] - box.min[i]) * step) / (cells || 1)),
  );
  return zs.flatMap((z) => ys.flatMap((y) => xs.map((x) => [x, y, z])));
}

export function allBars(params, nodes) {
  const overlapsNode = (a, b) =>
    nodes.some((c) => c !== a && c !== b && gap(a, c) + gap(c, b) < gap(a, b) * (1 + 1e-13));
  return nodes.flatMap((a, i) =>
    nodes.flatMap((b, j) =>
      j > i && obeysRules(params, a, b) && (params.jointCost || !overlapsNode(a, b)) ? [[i, j]] : [],
    ),
  );
}

/** Eq. 1 of Ye et al. (2025) as printed, over every bar. */
export function fullProgram(params, nodes, bars) {
  const program = new LinearProgram();
  const areas = bars.map(([i, j]) => program.addVariable(gap(nodes[i], nodes[j]) + (params.jointCost ?? 0)));
  for (const loads of params.loadCases) {
    const rows = nodes.map((node) =>
      [0, 1, 2].map((axis) => {
        const force = loads.reduce((total, { at, force }) => total + (gap(at, node) < 1e-6 ? force[axis] : 0), 0);
        return isHeld(params, node, axis) ? undefined : program.addRow(force, force);
      }),
    );
    for (const [bar, [i, j]] of bars.entries()) {
      const length = gap(nodes[i], nodes[j]);
      const force = program.addVariable(0, -Infinity, Infinity);
      program.addRow(-Infinity, 0, [
        [force, 1],
        [areas[bar], -params.material.tension],
      ]);
      program.addRow(0, Infinity, [
        [force, 1],
        [areas[bar], params.material.compression],
      ]);
      for (const [here, there] of [
        [i, j],
        [j, i],
      ]) {
        for (const [axis, row] of rows[here].entries()) {
          if (row === undefined) continue;
          program.set(row, force, (nodes[here][axis] - nodes[there][axis]) / length);
          if (axis === 2) program.set(row, areas[bar], (weightOf(params) * length) / 2);
        }
      }
    }
  }
  return program;
}

/** Volume plus joint costs; `undefined` where no truss exists. */
export async function fullOptimum(params, nodes = gridPoints(params)) {
  return (await loadSolver("highs"))(fullProgram(params, nodes, allBars(params, nodes)))?.objective;
}

/** What any right answer satisfies. Returns its volume plus joint costs. */
export function assertValidTruss(params, { nodes, members, volume }) {
  const ends = members.map((member) => member.nodes.map((node) => nodes[node]));
  const total = (extra) => members.reduce((sum, { area }, m) => sum + area * (gap(...ends[m]) + extra), 0);
  assert.ok(Math.abs(total(0) / volume - 1) < 1e-9, "the stated volume is the members'");
  for (const [m, { area, forces }] of members.entries()) {
    const stresses = forces.map((force) => force / area / params.material[force > 0 ? "tension" : "compression"]);
    assert.ok(
      area > 0 && stresses.every((stress) => Math.abs(stress) <= 1 + 1e-9),
      `member ${m} is within its stress limits`,
    );
    assert.ok(obeysRules(params, ...ends[m]), `member ${m} keeps to the rules`);
  }
  for (const [c, loads] of params.loadCases.entries()) {
    const net = nodes.map((node) =>
      loads
        .filter(({ at }) => gap(at, node) < 1e-4)
        .reduce((sum, { force }) => sum.map((value, i) => value + force[i]), [0, 0, 0]),
    );
    for (const { at } of loads)
      assert.ok(
        nodes.some((node) => gap(at, node) < 1e-4),
        `a node is at ${at}`,
      );
    for (const [m, { nodes: pair, area, forces }] of members.entries()) {
      for (const [side, node] of pair.entries()) {
        const toward = minus(ends[m][1 - side], ends[m][side]);
        net[node] = net[node].map((value, i) => value + (forces[c] * toward[i]) / gap(...ends[m]));
        net[node][2] -= (weightOf(params) * area * gap(...ends[m])) / 2;
      }
    }
    const scale = Math.max(...loads.map(({ force }) => Math.hypot(...force)), weightOf(params) * volume);
    for (const [n, force] of net.entries()) {
      const balanced = force.every((value, axis) => isHeld(params, nodes[n], axis) || Math.abs(value) <= 1e-5 * scale);
      assert.ok(balanced, `node ${n} is in balance in case ${c}`);
    }
  }
  return total(params.jointCost ?? 0);
}
