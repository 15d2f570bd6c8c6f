import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { range, sum } from "#engine/core/lists";
import { decimal, rate } from "#engine/formats/program-text";
import { MACHINE_NAMES, PRINTER_NAMES } from "#schemas/machine-presets";
import { assertClose } from "#test/plan";
import { post, postAndCheck, readProgram, withoutRamps } from "#test/posted";
import { seeded, seeds } from "#test/random";
import { curve, leaning, ring, traced, WELDED } from "#test/traced-toolpaths";

const line = (y, z, rest) => ({ ...curve(2, (t) => [[20 * t, y, z], leaning(0)]), ...rest });
const LINUXCNC_FILAMENT = { preset: "linuxcnc-ac", arc: null, filament: { axis: "U" } };

describe("filament", () => {
  const section = (Math.PI / 4) * 1.75 ** 2;

  for (const machine of [{ preset: "3-axis" }, { preset: "open5x" }, LINUXCNC_FILAMENT, { preset: "kuka-table" }]) {
    it(`${machine.preset}: follows the bead's height, and is drawn back only for long travels`, async () => {
      const back = { points: line(0.6, 1).points.toReversed() };
      const toolpath = traced([line(0, 1, { heights: [0.2, 0.4, 0.6] }), back, line(9, 1)], { lift: 0.1 });
      const { beads, steps, result } = await postAndCheck(toolpath, machine);
      assertClose(beads[0][0].fed, (10 * 0.6 * 0.3) / section, 1e-3);
      assertClose(beads[0][1].fed, (10 * 0.6 * 0.5) / section, 1e-3);
      assertClose(result.feedstock, (60 * 0.6 * 0.4) / section);
      const { retraction } = result.machine.filament;
      const pulls = steps.filter((step) => step.fed && !beads.flat().includes(step));
      assert.deepEqual(
        pulls.map(({ fed }) => Math.round(fed / retraction)),
        [-1, 1, -1],
      );
      assertClose(sum(steps.map(({ fed }) => fed)) + retraction, result.feedstock, 1e-4);
    });
  }

  it("loses nothing to rounding in thousands of tiny moves", async () => {
    const toolpath = traced([curve(5000, (t) => [[10 * t, 0, 1], leaning(0)])], { width: 0.05, height: 0.02 });
    const posted = await post(toolpath, { preset: "3-axis", filament: { retraction: 0 } });
    assertClose(sum(readProgram(posted).steps.map(({ fed }) => fed)), (10 * 0.05 * 0.02) / section, 2e-3);
  });

  it("is heated before the first move, and cooled after the last", async () => {
    const { text } = await post(traced([line(0, 1)]), { preset: "3-axis", filament: { nozzleTemperature: 235 } });
    assert.match(text, /G28\n.*M190 S50\n.*M109 S235\n.*; bead\n.*M400\nM104 S0\nM140 S0\nM84\n$/s);
  });
});

describe("the arc", () => {
  const layers = traced(
    [line(0, 3, { layer: 0 }), line(6, 3, { layer: 0 }), line(0, 6, { layer: 1, heights: [2, 3, 4] })],
    WELDED,
  );

  for (const preset of ["linuxcnc-ac", "kuka-table-arc", "kuka-fixed-arc"]) {
    it(`${preset}: burns only in beads, and is out for the dwell between layers`, async () => {
      const { steps, beads, result } = await postAndCheck(layers, withoutRamps(preset, { arc: { layerDwell: 45 } }));
      const story = steps.map(({ dwell, arc }) => (dwell === 45 ? (arc ? "!" : "w") : dwell ? "" : arc ? "b" : "t"));
      assert.match(story.join(""), /^t+b+t+b+t+wt+b+t+$/);
      assertClose(beads[2][1].arc / beads[2][0].arc, 3.5 / 2.5, 1e-3);
      // Each of the three strikes waits for 0.3 s.
      assertClose(result.seconds, 45 + 3 * 0.3 + sum(steps.map(({ seconds = 0 }) => seconds)), 1e-3);
    });
  }

  it("warns if the wire cannot go slowly enough, or its speed is never set", async () => {
    const warningsWith = async (arc) => (await post(layers, { preset: "linuxcnc-ac", arc })).result.warnings.join();
    assert.equal(await warningsWith({}), "");
    assert.match(await warningsWith({ minFeed: 7 }), /first in layer 2 .*slower than arc.minFeed/);
    assert.match(await warningsWith({ feedCode: [] }), /does not follow the beads' height/);
  });
});

for (const name of MACHINE_NAMES) {
  it(`${name}: a dry run has the same moves, with no heat, filament, arc or dwell`, async () => {
    const toolpath = traced([1, 2].map((z) => ring({ z, tilt: PRINTER_NAMES.includes(name) ? 0 : 20 })));
    const [real, dry] = [await post(toolpath, name), await post(toolpath, name, { dryRun: true })];
    const placesOf = (posted) =>
      readProgram(posted)
        .steps.filter(({ to }) => to)
        .map(({ to }) => JSON.stringify(to))
        .filter((place, i, all) => place !== all[i - 1]);
    assert.deepEqual(placesOf(dry), placesOf(real));
    assert.ok(readProgram(dry).steps.every(({ fed, arc, dwell }) => !fed && !arc && !dwell));
    assert.doesNotMatch(dry.text, /M10[49]|M1[49]0|M3 |TRUE/);
  });
}

describe("numbers", () => {
  it("have no exponent and no negative zero, at any size", () => {
    for (const seed of seeds(2000)) {
      const { between, whole, pick } = seeded(seed);
      const [size, decimals] = [10 ** between(-12, 12), whole(0, 9)];
      const value = pick([-1, 1]) * size;
      const text = decimal(value, decimals);
      assert.match(text, /^(?!-0$)-?\d+(\.\d+)?$/);
      assert.ok(Math.abs(text - value) <= 0.5 * 10 ** -decimals + 1e-14 * size, `${value} is ${text}`);
      assert.match(rate(size), /^(?=.*[1-9])\d+(\.\d+)?$/);
    }
  });

  it("stay plain in a program of specks at a crawl", async () => {
    const specks = curve(3, (t) => [[t * 0.03, 1e-9 * t, 1], leaning(1e-7 * t)]);
    for (const preset of MACHINE_NAMES) {
      const posted = await post(traced([specks], { width: 0.05, height: 0.02 }), { preset, speed: 0.1 });
      assert.doesNotMatch(posted.text, /\de[-+]?\d|NaN|Infinity|undefined/);
      assert.ok(readProgram(posted).steps.length > 3);
    }
  });
});

it("LinuxCNC's moves are in inverse time, and the user's code is not", async () => {
  const machine = { preset: "linuxcnc-bc", endCode: ["G0 Z400"] };
  const { text } = await post(traced([line(0, 3)], WELDED), machine);
  const [, moves] = text.match(/\nG93\n(.*)\nG94\nG0 Z400\nM2\n$/s);
  // 10 mm at 8 mm/s take 1/48 of a minute.
  assert.equal(moves.match(/^G1 .* F48$/gm).length, 2);
  assert.doesNotMatch(moves, /^G1 [^F]*$/m);
});

describe("KRL", () => {
  it("is split into files within the size, which together make the same moves", async () => {
    const toolpath = traced(
      range(3).map((z) => ({ ...ring({ z }), heights: range(25).map((i) => 2 + (i % 2)) })),
      WELDED,
    );
    const whole = await postAndCheck(toolpath, "kuka-table-arc");
    assert.equal(whole.result.programs.length, 2);
    for (const fileBytes of [2000, 2345, 9000]) {
      const robot = { fileBytes, memoryBytes: 20_000 };
      const split = await postAndCheck(toolpath, { preset: "kuka-table-arc", robot }, { name: "a_name_of_19_digits" });
      assert.deepEqual(split.steps, whole.steps);
      const [, ...files] = split.result.programs;
      assert.ok(files.length > 5 && files.every(({ size }) => size <= fileBytes));
      for (const text of Object.values(split.texts)) assert.doesNotMatch(text, /TRIGGER[^{]*\r\nEND/);
      assert.match(split.result.warnings.join(), /may not hold more/);
    }
  });

  it("ends a file between beads, where they are short enough", async () => {
    const toolpath = traced(
      range(60).map((z) => line(0, z)),
      WELDED,
    );
    const { texts } = await post(toolpath, { preset: "kuka-fixed-arc", robot: { fileBytes: 3000 } });
    assert.ok(Object.keys(texts).length > 10);
    for (const text of Object.values(texts)) assert.ok(text.lastIndexOf("TRUE") <= text.lastIndexOf("FALSE"));
  });

  it("stops at a bead's ends, blends between them, and slows down for the user's last PTP", async () => {
    const { text, texts } = await post(traced([line(0, 3)], WELDED), {
      preset: "kuka-fixed-arc",
      endCode: ["PTP XHOME"],
    });
    assert.match(text, /\}\r\n; bead\r\n[^{]*\{[^}]*\} C_DIS\r\nLIN \{[^}]*\}\r\n\$OUT\[1\] = FALSE/);
    assert.match(texts["layerwright.src"], /BAS\(#VEL_PTP, 10\)\r\nPTP XHOME\r\nEND\r\n$/);
  });

  it("paces a turn on the spot, where the tip's speed cannot", async () => {
    const toolpath = traced([line(0, 3), { ...line(0, 9), directions: range(3).map(() => leaning(40, 90)) }]);
    toolpath.paths[1].approach = { points: range(2).map(() => [0, 0, 20]), directions: [leaning(0), leaning(40, 90)] };
    const { travels } = await postAndCheck(toolpath, { preset: "kuka-table", table: { tilt: { maxSpeed: 10 } } });
    assert.ok(sum(travels[1].map(({ seconds }) => seconds)) > 40 / 10);
  });

  it("refuses a name that is no module's", async () => {
    for (const name of ["LIN", "my part", "1st", "../up", "a".repeat(20)]) {
      await assert.rejects(post(traced([line(0, 1)]), "kuka-fixed", { name }), { kind: "badInput", path: "name" });
    }
  });
});

describe("the user's text", () => {
  for (const preset of ["3-axis", "linuxcnc-ac", "kuka-fixed"]) {
    it(`${preset}: a machine's name stays in its comment, and out of the report's markup`, async () => {
      const name = "Süd (1)\nM3 S1\r<b id=made>%$&";
      const outputs = ["gcode", "ngc", "src", "html"];
      const { text, files } = await post(traced([line(0, 1)]), { preset, name }, { outputs });
      assert.match(text, /^; Machine: S\?d \?1\?\?M3 S1\?[\w ?]+\r?$/m);
      assert.doesNotMatch(String(files["report.html"]), /<b id=made>/);
    });
  }

  it("code is written as given, with only the known names filled in, and the modes are set again after it", async () => {
    const given = ['M117 "$& {move.axes[0].max} {constructor} ü"', "G91", "M82"];
    const machine = { preset: "open5x", startCode: given, filament: { heatCode: ["M568 S{nozzle} R{other}"] } };
    const { text } = await post(traced([line(0, 1)]), machine);
    assert.ok(text.includes(`${given.join("\n")}\nG21\nG90\nM83\nM568 S210 R{other}\n`));
  });
});
