import assert from "node:assert/strict";
import { MathUtils, Matrix4, Quaternion, Vector3 } from "three";
import { MACHINE_PRESETS } from "#schemas/machine-presets";
import { Machine } from "#schemas/machines";
import { armTool, poseOnPlate, toolInRoom } from "#test/forward-kinematics";
import { plan } from "#test/plan";
import { readGcode, readKrl } from "#test/program-readers";

/** Posts a toolpath. `texts` are the program's files by name, and `text` is all of them. */
export async function post(toolpath, machine, params) {
  const outputs = ["gcode", "ngc", "src"];
  const { result, files } = await plan("toolpath.post", { toolpath, machine, outputs, ...params });
  const texts = Object.fromEntries(result.programs.map(({ name }) => [name, Buffer.from(files[name]).toString()]));
  return { result, files, texts, text: Object.values(texts).join("") };
}

/** A preset whose ramps take all but no time, with changes to its robot or its arc. */
export function withoutRamps(preset, changes = {}) {
  const { gantry, robot, table } = Machine.parse(MACHINE_PRESETS[preset]);
  const brisk = (axis) => ({ ...axis, maxAcceleration: 1e6 });
  return {
    preset,
    ...changes,
    acceleration: 1e6,
    ...(gantry && { gantry: { x: brisk(gantry.x), y: brisk(gantry.y), z: brisk(gantry.z) } }),
    ...(robot && { robot: { ...changes.robot, joints: robot.joints.map(brisk), turnAcceleration: 1e6 } }),
    ...(table && { table: { tilt: brisk(), spin: brisk() } }),
  };
}

export const readProgram = ({ result: { machine }, texts, text }) =>
  machine.robot ? readKrl(texts, machine) : readGcode(text, machine);

/** Posts, and holds the program to the guarantee. `beads` has each path's moves, with their `length` over the part. */
export async function postAndCheck(toolpath, machine, params) {
  const posted = await post(toolpath, machine, params);
  const program = readProgram(posted);
  return { ...posted, ...program, ...checkProgram(toolpath, posted.result, program, params) };
}

const degreesBetween = (a, b) => MathUtils.radToDeg(Math.atan2(a.clone().cross(b).length(), a.dot(b)));
const isStill = ({ from, to }) => Object.keys(to).every((name) => to[name] === from[name]);
const PROBES = [0, 0.2, 0.5, 0.8, 1];

export function checkProgram(toolpath, { machine, placement, unwinds }, program, params = {}) {
  const { tolerance = 0.02, angleTolerance = 0.1 } = params;
  const [x, y, z, move] = placement.map((vector) => new Vector3(...vector));
  const placed = new Matrix4().makeBasis(x, y, z).setPosition(move);
  assert.ok(Math.abs(placed.determinant() - 1) < 1e-6 && z.z === 1, "the part stands on the plate, unmirrored");
  const posesOf = ({ points, directions, toolAxes = directions }) =>
    points.map((point, i) => ({
      tip: new Vector3(...point).applyMatrix4(placed),
      direction: new Vector3(...toolAxes[i]).transformDirection(placed),
    }));

  /** Whether a pose is within both tolerances of some pose between two of the toolpath's. */
  const isOn = (pose, from, to) => {
    const [span, swing] = [
      to.tip.clone().sub(from.tip),
      new Quaternion().setFromUnitVectors(from.direction, to.direction),
    ];
    const gapsAt = (t) => [
      pose.tip.distanceTo(from.tip.clone().addScaledVector(span, t)),
      degreesBetween(pose.direction, from.direction.clone().applyQuaternion(new Quaternion().slerp(swing, t))),
    ];
    const excess = ([off, askew]) => Math.max(off / tolerance, askew / angleTolerance);
    let gaps = gapsAt(MathUtils.clamp(pose.tip.clone().sub(from.tip).dot(span) / span.lengthSq() || 0, 0, 1));
    if (gaps[0] > tolerance) return false;
    for (let [low, high] = [0, 1]; excess(gaps) > 1 && high - low > 1e-6; ) {
      const [left, right] = [(2 * low + high) / 3, (low + 2 * high) / 3];
      if (excess(gapsAt(left)) < excess(gapsAt(right))) high = right;
      else low = left;
      gaps = gapsAt((low + high) / 2);
    }
    return excess(gaps) <= 1;
  };

  /**
   * How many of the poses go along the line in order, from its start; and whether they have then passed all its corners.
   * Near a corner a pose may be on several segments, so all are kept.
   */
  const follow = (poses, line) => {
    let segments = new Set([0]);
    for (const [count, pose] of poses.entries()) {
      segments = new Set([...segments].filter((i) => isOn(pose, line[i], line[i + 1] ?? line[i])));
      if (segments.size === 0) return { count, isWhole: false };
      for (const i of segments) if (line[i + 1] && isOn(pose, line[i + 1], line[i + 1])) segments.add(i + 1);
    }
    return { count: poses.length, isWhole: segments.has(line.length - 1) };
  };
  const sampled = (moves) => moves.flatMap((each) => PROBES.map((t) => poseOnPlate(machine, each, t)));

  const { beads, travels } = beadsAndTravels(program.steps);
  assert.equal(beads.length, toolpath.paths.length, "a bead for each path");
  const section = (Math.PI / 4) * (machine.filament?.diameter ?? machine.arc.wireDiameter) ** 2;
  const lines = toolpath.paths.map(posesOf);
  for (const [i, { heights, width }] of toolpath.paths.entries()) {
    const [poses, line] = [sampled(beads[i]), lines[i]];
    const { count, isWhole } = follow(poses, line);
    assert.ok(isWhole, `path ${i} is left at ${poses[count]?.tip.toArray()}`);
    for (const [k, each] of beads[i].entries())
      each.length = poses[PROBES.length * k].tip.distanceTo(poses[PROBES.length * (k + 1) - 1].tip);

    let [wanted, laid] = [0, 0];
    for (let k = 1; k < line.length; k++)
      wanted += (line[k].tip.distanceTo(line[k - 1].tip) * width * (heights[k] + heights[k - 1])) / 2;
    for (const { fed, arc, seconds } of beads[i]) laid += section * (fed + (arc * 1000 * seconds) / 60);
    const slack = (machine.arc ? 0.025 : 0.001) * wanted + tolerance * width * heights[0];
    const isOverfed = beads[i].some(({ arc }) => arc > 0 && arc < 1.025 * machine.arc.minFeed);
    assert.ok(laid > wanted - slack && (isOverfed || laid < wanted + slack), `path ${i} has ${laid} mm³ of ${wanted}`);
  }

  let detours = 0;
  for (let i = 1; i < travels.length; i++) {
    const way = posesOf(toolpath.paths[i]?.approach ?? toolpath.departure);
    const line = [lines[i - 1].at(-1), ...way, ...(lines[i]?.slice(0, 1) ?? [])];
    if (travels[i].length > 0 && !follow(sampled(travels[i]), line).isWhole) detours++;
  }
  assert.ok(detours <= unwinds, `${detours} travels leave the toolpath, with ${unwinds} unwinds`);

  checkAxes(machine, [...beads, ...travels].flat());
  if (machine.robot) checkPosture(machine, program);
  return { beads, travels };
}

function beadsAndTravels(steps) {
  const [beads, travels] = [[], [[]]];
  let wasLaying = false;
  for (const step of steps.filter((step) => step.to && !isStill(step))) {
    const isLaying = step.isFeeding || step.fed > 0 || step.arc > 0;
    if (isLaying && !wasLaying) {
      beads.push([]);
      travels.push([]);
    }
    (isLaying ? beads : travels).at(-1).push(step);
    wasLaying = isLaying;
  }
  return { beads, travels };
}

function checkAxes({ gantry = {}, table, robot }, moves) {
  const linear = Object.entries(gantry).map(([name, limits]) => ({ name: name.toUpperCase(), ...limits }));
  for (const { name, min, max, maxSpeed } of [...linear, ...(table ? [table.tilt, table.spin] : [])]) {
    for (const { from, to, seconds } of moves) {
      assert.ok(to[name] >= min && to[name] <= max, `${name} is ${to[name]}`);
      const speed = Math.abs(to[name] - from[name]) / seconds;
      assert.ok(speed <= (robot ? 1.006 : 1.001) * maxSpeed, `${name} goes at ${speed}`);
    }
  }
}

function checkPosture(machine, { posture, first }) {
  const { tool } = toolInRoom(machine, { from: first, to: first }, 0);
  const gaps = armTool(machine.robot, posture).elements.map((value, i) => Math.abs(value - tool.elements[i]));
  assert.ok(Math.max(...gaps.slice(0, 12)) < 1e-4 && Math.max(...gaps) < 0.01, "the PTP ends where the first LIN does");
}
