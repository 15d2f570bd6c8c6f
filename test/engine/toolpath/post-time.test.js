import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Quaternion, Vector3 } from "three";
import { range, sum } from "#engine/core/lists";
import { retractionSeconds } from "#engine/fabrication/timing/ramps";
import { readGcode } from "#engine/formats/gcode/read";
import { lineSeconds } from "#engine/formats/gcode/timing";
import { stlFile } from "#test/meshes";
import { assertClose, plan } from "#test/plan";
import { post, readProgram } from "#test/posted";
import { seeds } from "#test/random";
import { steppedSeconds, underJerk } from "#test/stepped-motion";
import { curve, leaning, ring, traced, WELDED, wandering } from "#test/traced-toolpaths";

const secondsOf = async (...args) => (await post(...args)).result.seconds;
const commandedSeconds = (posted) => sum(readProgram(posted).steps.map(({ seconds = 0 }) => seconds));

/** Drives a printer's program, as the tests' own reader reads it, in small steps of time. */
function drivenSeconds(posted) {
  const { gantry, table, filament, acceleration } = posted.result.machine;
  const axes = [..."xyz"].map((name) => ({ ...gantry[name], name: name.toUpperCase() }));
  if (table) axes.push(table.tilt, table.spin);
  let [seconds, moves] = [0, []];
  for (const { from, to, fed, seconds: commanded } of readProgram(posted).steps) {
    const steps = axes.map(({ name }) => to[name] - from[name]);
    const [length, linear] = [Math.hypot(...steps), Math.hypot(...steps.slice(0, 3))];
    if (length > 0)
      moves.push({ steps, length, speed: length / commanded, acceleration: (acceleration * length) / linear });
    else {
      seconds += steppedSeconds(underJerk(moves, axes)) + retractionSeconds(fed, filament.retractionSpeed);
      moves = [];
    }
  }
  return seconds + steppedSeconds(underJerk(moves, axes));
}

describe("a program's time", () => {
  for (const name of ["3-axis", "open5x", "reprap-ac"]) {
    it(`${name}: is that of the program driven in small steps`, async () => {
      for (const seed of seeds(3)) {
        const posted = await post(wandering(seed, name === "3-axis" ? 0 : 30), name);
        assertClose(posted.result.seconds, drivenSeconds(posted), 3e-3);
        assert.ok(posted.result.seconds > 1.005 * commandedSeconds(posted));
      }
    });
  }

  it("is what the reader of G-code finds in the Marlin program, and what its header says", async () => {
    const { result: toolpath } = await plan("toolpath.slice", { plan: await stlFile((M) => M.cylinder(2, 6, 7, 24)) });
    // The reader has one jerk for all axes.
    const machine = { preset: "3-axis", gantry: { z: { jerk: 10 } }, startCode: ["G4 S7"], filament: { heatCode: [] } };
    const posted = await post(toolpath, machine);
    const program = readGcode({ name: "a.gcode", bytes: Buffer.from(posted.text) });
    const seconds = lineSeconds(program, { acceleration: 500, jerk: 10, zSpeed: 5, zAcceleration: 100 });
    // The post cannot know where the machine stands before its first move.
    const first = posted.text.split("\n").indexOf("; detour");
    assertClose(posted.result.seconds, 7 + sum([...seconds.subarray(first + 1)]), 1e-3);
    assert.ok(posted.text.includes(`;TIME:${Math.round(posted.result.seconds)}\n`));
  });

  for (const preset of ["linuxcnc-ac", "kuka-fixed-arc"]) {
    const bead = (pointAt) => traced([curve(40, (t) => [pointAt(t), leaning(0)])], WELDED);
    const straight = (length) => bead((t) => [length * t, 0, 3]);

    it(`${preset}: has a ramp at each end of a straight bead, and none between`, async () => {
      const machine = (acceleration) => ({ preset, acceleration, travelSpeed: 8 });
      const lost = (await secondsOf(straight(100), machine(50))) - (await secondsOf(straight(100), machine(100)));
      // From rest to rest, a run loses speed / acceleration. There are four: the detour, the approach, the bead and the way off.
      assertClose(lost, 4 * (8 / 50 - 8 / 100), 0.01);
    });

    it(`${preset}: slows in corners, and less so with a larger blend`, async () => {
      const zigzag = bead((t) => [120 * t, 4 * (Math.round(40 * t) % 2), 3]);
      const axis = { maxAcceleration: 50 };
      const machine = { preset, acceleration: 50, ...(preset === "linuxcnc-ac" && { gantry: { x: axis, y: axis } }) };
      const [sharp, round, line] = [
        await secondsOf(zigzag, { ...machine, blend: 0.001 }),
        await secondsOf(zigzag, { ...machine, blend: 2 }),
        await secondsOf(straight(200), machine),
      ];
      // 39 corners, at each of which the tip all but stops.
      assertClose(sharp - line, (39 * 8) / 50, 0.2);
      assertClose(round, line, 1e-3);
    });
  }

  for (const preset of ["reprap-ac", "kuka-table"]) {
    it(`${preset}: counts a rotary axis's ramps, and writes the same feeds whatever they are`, async () => {
      const postWith = (maxAcceleration) => post(traced([ring()]), { preset, table: { spin: { maxAcceleration } } });
      const [brisk, sluggish] = [await postWith(1e4), await postWith(10)];
      // A turn from rest to rest, at 10°/s².
      const least = 2 * Math.sqrt(360 / 10);
      assert.ok(sluggish.result.seconds > least && brisk.result.seconds < least);
      assert.deepEqual(readProgram(sluggish).steps, readProgram(brisk).steps);
    });
  }

  it("is what the report plays, with the table turned as the program has it", async () => {
    const toolpath = traced(
      [3, 6].map((z) => ring({ z })),
      WELDED,
    );
    const { result, files } = await post(toolpath, "linuxcnc-ac", { outputs: ["ngc", "html"] });
    const track = (name) => {
      const bytes = Buffer.from(String(Buffer.from(files["report.html"])).match(`"${name}":"([^"]*)"`)[1], "base64");
      return range(bytes.length / 4).map((i) => bytes.readFloatLE(4 * i));
    };
    const [moments, directions, turns] = ["moments", "directions", "turns"].map(track);
    assertClose(moments.at(-1), result.seconds);
    assert.ok(moments.every((moment, i) => i === 0 || moment >= moments[i - 1]));
    assert.equal(moments.filter((moment, i) => moment - moments[i - 1] > 60).length, 1);
    for (const i of moments.keys()) {
      const axis = new Vector3().fromArray(directions, 3 * i).applyQuaternion(new Quaternion().fromArray(turns, 4 * i));
      assert.ok(axis.z > 0.9999, `the tool leans at point ${i}`);
    }
  });

  it("takes a stored machine's accelerations from its kind", async () => {
    const toolpath = traced(range(3).map((z) => ring({ z, tilt: 0 })));
    for (const preset of ["3-axis", "kuka-fixed"])
      assert.equal(await secondsOf(toolpath, { preset, acceleration: null }), await secondsOf(toolpath, preset));
  });
});
