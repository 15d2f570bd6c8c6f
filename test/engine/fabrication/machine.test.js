import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { describe, it } from "node:test";
import { bedOf } from "#engine/fabrication/machine/bed";
import { readGivenMachine } from "#engine/fabrication/machine/given-machine";
import { tiersOf } from "#engine/fabrication/machine/head";
import { factsOf } from "#engine/formats/gcode/facts";
import { readGcode } from "#engine/formats/gcode/read";
import { lineSeconds, notedMotion } from "#engine/formats/gcode/timing";
import { HEAD_PRESETS } from "#schemas/heads";
import { MACHINE_NAMES, PRINTER_NAMES } from "#schemas/machine-presets";
import { beadsOf, movesOf, secondsOf } from "#test/gcode-reference";
import { stlFile } from "#test/meshes";
import { circle, rectangle } from "#test/outlines";
import { assertClose, plan, reorder } from "#test/plan";
import { post } from "#test/posted";
import { seeded, seeds } from "#test/random";
import { block, gcodeFile, slice } from "#test/slicer";
import { ring, traced } from "#test/traced-toolpaths";

const CELLS = MACHINE_NAMES.filter((name) => !PRINTER_NAMES.includes(name));
const STORED = { file: "test/release/0.1.0/machines/3-axis.json" };
const PLATE = slice([block(20, 20, 10, 10, 4), block(110, 110, 10, 10, 4)]);
const rings = (radius = 15) => traced([0.4, 0.8, 1.2].map((z) => ring({ z, tilt: 0, radius })));
const segment = (from, to) => traced([{ points: [from, to].map((point) => [...point, 0.4]) }]);
const linesOf = (text) => text.trimEnd().split("\n");

async function porous(params) {
  const domain = { outer: rectangle(0, 0, 20, 12) };
  const { result, files } = await plan("porous.design", { domain, height: 0.6, outputs: ["gcode"], ...params });
  return { result, text: files["porous.gcode"] && String(Buffer.from(files["porous.gcode"])) };
}

async function arrange(params, size = [20, 20, 2]) {
  const parts = [{ mesh: await stlFile((M) => M.cube(size)) }];
  return (await plan("multipart.arrange", { parts, turnStep: 0, ...params })).result;
}

for (const name of PRINTER_NAMES) {
  describe(name, () => {
    const machine = readGivenMachine(name);

    it("gives reorder its head, and arrange its bed", async () => {
      const { result, gcode } = await reorder(PLATE, { machine: name, head: undefined });
      assert.ok(result.changed);
      assert.deepEqual(beadsOf(movesOf(gcode)).length, beadsOf(movesOf(PLATE)).length);
      const [{ position }] = (await arrange({ machine: name })).placements;
      assert.ok(position.every((value, axis) => Math.abs(value - machine.origin[axis]) <= 1));
    });

    it("starts and ends the same way for porous.design and for the post", async () => {
      const texts = [(await porous({ machine: name })).text, (await post(rings(), name)).text];
      const [starts, ends] = [/; Generated.*\nM83\n/s, /M107\nM400\n.*/s].map((part) =>
        texts.map((text) => part.exec(text)[0]),
      );
      assert.equal(starts[0], starts[1]);
      assert.equal(ends[0], ends[1]);
      assert.match(starts[0], /G28.*M190 S[56]0\n.*M109 S2\d\d\n.*G1 X\S+ Y\S+ E/s);
      for (const text of texts) {
        const program = readGcode(gcodeFile(text));
        assert.deepEqual([program.warnings, program.layerMarks.length, factsOf(program).layers >= 3], [[], 3, true]);
        assert.match(
          text,
          /^;FLAVOR:Marlin\n;TIME:\d+\n;Filament used: [\d.]+m\n;Layer height: 0\.\d\n;LAYER_COUNT:3\n/,
        );
        assertClose(1000 * /used: ([\d.]+)/.exec(text)[1], factsOf(program).filament, 1e-3);
        const fans = beadsOf(movesOf(text)).map(({ state }) => state.fan);
        assert.deepEqual([...new Set(fans)], [0, 255]);
      }
    });
  });
}

for (const name of CELLS) {
  it(`${name}: a method that it does not suit says what to add`, async () => {
    const noHead = { kind: "badInput", path: "head", message: /has none\. Give the head's shape: ender-3.*tiers/ };
    await assert.rejects(reorder(PLATE, { machine: name, head: undefined }), noHead);
    assert.ok((await reorder(PLATE, { machine: name, head: "kossel" })).result.changed);
    await assert.rejects(porous({ machine: name }), { path: "machine", message: /Marlin.*slice the result, and post/ });
    const placed = arrange({ machine: name, head: "kossel" });
    if (/fixed/.test(name)) await assert.rejects(placed, { path: "bed", message: /has none.*"size" or a "diameter"/ });
    else assert.equal((await placed).placements.length, 1);
  });
}

describe("a round bed is not its square", () => {
  it("in arrange", async () => {
    assert.equal((await arrange({ machine: "kossel" }, [120, 120, 2])).placements.length, 1);
    await assert.rejects(arrange({ machine: "kossel" }, [135, 135, 2]), /No part fits/);
  });

  it("in porous.design, which keeps the part and the priming line apart and on it", async () => {
    const wide = { machine: "kossel", lineWidth: 3, fillRatio: 0.3, printer: { speed: 20 } };
    const { result } = await porous({ ...wide, domain: { outer: rectangle(0, 0, 130, 130) } });
    assert.match(result.warnings.join(), /part is Ø 183\.8 x 0\.6 mm, and the printer has room for Ø 168 x 300 mm/);
    const { text } = await porous({ ...wide, domain: { outer: circle(7, 9, 83) } });
    const radii = (part) => [...part.matchAll(/X(\S+) Y(\S+).* E/g)].map(([, x, y]) => Math.hypot(x, y));
    const [priming, beads] = text.split(";LAYER:0").map(radii);
    assert.ok(priming.length > 0 && priming.every((radius) => radius > 86 && radius < 88));
    assert.ok(Math.max(...beads) < 83);
  });

  it("in the post, which refuses just the beads that leave it or touch a keep-out", async () => {
    const machine = { preset: "kossel", bed: { keepOut: [rectangle(-5, 20, 10, 10)] } };
    for (const seed of seeds(40)) {
      const { between } = seeded(seed);
      const [x, y] = [between(-70, 70), between(-84, 84)];
      const posting = post(segment([-20, 0], [20, 0]), machine, { offset: [x, y, 0], turn: 0 });
      const touches = Math.abs(x) < 25.3 && Math.abs(y - 25) < 5.3;
      if (Math.hypot(Math.abs(x) + 20, y) > 84)
        await assert.rejects(posting, /off the plate.*Ø 168 mm/, `seed ${seed}`);
      else if (touches) await assert.rejects(posting, /touches machine\.bed\.keepOut\[0\]/, `seed ${seed}`);
      else await posting;
    }
    await assert.rejects(post(segment([-20, 0], [20, 0]), machine, { offset: [0, 25, 0], turn: 0 }), /keepOut/);
  });
});

it("a printer lays its first layer at half speed, which does not count as slowed", async () => {
  const posted = await post(rings(), "ender-3");
  for (const { text } of [posted, await porous({ machine: "ender-3" })]) {
    const speeds = beadsOf(movesOf(text)).map(({ feed }) => Math.round(feed / 60));
    assert.deepEqual([...new Set(speeds)], [20, 40]);
  }
  assert.equal(posted.result.slowedShare, 0);
});

it("the post turns a part that fits the bed only across it", async () => {
  const { result } = await post(segment([0, 0], [0, 230]), "prusa-mk3");
  assert.match(result.warnings.join(), /turned by 90°/);
});

describe("a job's own fields override the machine's, one by one", () => {
  const [ender, kossel] = ["ender-3", "kossel"].map(readGivenMachine);

  it("the bed's", () => {
    const own = { isRound: false, size: [220, 220], centre: [110, 110], height: 250, keepOut: [] };
    assert.deepEqual(bedOf(ender), own);
    assert.deepEqual(bedOf(ender, { height: 90 }), { ...own, height: 90 });
    assert.deepEqual(bedOf(ender, { size: [300, 200] }), { ...own, size: [300, 200], centre: [150, 100] });
    assert.deepEqual(bedOf(kossel, { diameter: 230 }), { ...bedOf(kossel), size: [230, 230] });
    assert.deepEqual(bedOf(kossel, { size: [100, 100] }).centre, [0, 0]);
  });

  it("the head's", () => {
    const probe = { above: 2, min: [20, 0], max: [45, 10] };
    assert.deepEqual(tiersOf(ender, { preset: "kossel" }), HEAD_PRESETS.kossel);
    assert.deepEqual(tiersOf(ender, { tiers: HEAD_PRESETS.kossel }), HEAD_PRESETS.kossel);
    assert.deepEqual(tiersOf(ender, { tiers: [probe] }), [...HEAD_PRESETS["ender-3"], probe]);
    assert.throws(() => tiersOf(undefined, { tiers: [probe] }), { path: "head.tiers", message: /nozzle/ });
  });

  it("the motion's, which the machine gives where the file is silent", async () => {
    const silent = PLATE.replace(/M20[45].*\n/g, "");
    const seconds = async (params) => (await reorder(silent, params)).result.before.seconds;
    const machine = { preset: "prusa-mk4", gantry: { z: { maxSpeed: 12, maxAcceleration: 100 } } };
    assert.ok((await seconds({ machine })) < 0.9 * (await seconds({})));
    assert.equal(await seconds({ machine, motion: { acceleration: 500, jerk: 10 } }), await seconds({}));
  });

  it("the printer's", async () => {
    const machine = { preset: "prusa-mk4", filament: { bedTemperature: 85, nozzleTemperature: 240 } };
    const { text } = await porous({ machine, printer: { nozzleTemperature: 250, fan: 0.4, endCode: "M117 Done" } });
    assert.match(text, /M190 S85\n.*M109 S250\n.*M106 S102\n.*\nM400\nM117 Done\n$/s);
    const moved = await porous({ printer: { bedSize: [100, 100], bedCentre: [0, 0] } });
    assert.match(moved.text, /G1 X-47 Y25 E/);
    assert.equal((await porous({ printer: "kossel" })).text, (await porous({ machine: "kossel" })).text);
    await assert.rejects(porous({ machine: "kossel", printer: "ender-3" }), { path: "printer.preset" });
  });
});

describe("porous G-code", () => {
  it("has a time that counts the machine's acceleration", async () => {
    const times = [];
    for (const name of ["ender-3", "prusa-mk4"]) {
      const { text } = await porous({ machine: name, height: 6, printer: { speed: 70 } });
      const program = readGcode(gcodeFile(text));
      const seconds = lineSeconds(program, notedMotion(program, readGivenMachine(name)));
      times.push(Number(/;TIME:(\d+)/.exec(text)[1]));
      assertClose(
        times.at(-1),
        seconds.subarray(program.layerMarks[0]).reduce((a, b) => a + b),
        0.04,
      );
      assert.ok(times.at(-1) > 1.1 * secondsOf(movesOf(text)));
    }
    assert.ok(times[0] > 1.3 * times[1]);
  });

  it("keeps to the extruder's speed, the plate's height and the keep-outs", async () => {
    const machine = { preset: "ender-3", origin: [100, 100, 3], filament: { maxSpeed: 0.5 } };
    const { result, text } = await porous({ machine });
    const beads = beadsOf(movesOf(text));
    assert.match(result.warnings.join(), /beads go at 15 mm\/s/);
    assertClose(Math.max(...beads.map(({ feed }) => feed)) / 60, (0.5 * Math.PI * 0.875 ** 2) / 0.08, 1e-3);
    assert.deepEqual([beads[0].to[2], beads.at(-1).to[2]], [3.2, 3.6]);
    const blocked = await porous({ machine: { preset: "ender-3", bed: { keepOut: [rectangle(119, 100, 5, 20)] } } });
    assert.match(blocked.result.warnings.at(-1), /no G-code: a bead touches machine\.bed\.keepOut\[0\]/);
  });
});

describe("a machine file of release 0.1.0", () => {
  it("keeps its own priming line, and its fan is left alone", async () => {
    const { filament } = JSON.parse(readFileSync(STORED.file, "utf8"));
    for (const { text } of [await post(rings(), STORED), await porous({ machine: STORED })]) {
      assert.ok(text.includes(`${filament.heatCode.slice(4).join("\n")}\nG21`));
      assert.doesNotMatch(text, /M10[67]/);
    }
  });

  it("has a bed in its ranges", async () =>
    assert.equal((await arrange({ machine: STORED, head: "ender-3" })).placements.length, 1));
});

it("a fan that the user's code sets stays as it is, unless the machine's is given too", async () => {
  const fansOf = async (machine, params) =>
    linesOf((await post(rings(), machine, params)).text).filter((line) => /^M10[67]/.test(line));
  const machine = { preset: "reprap-bc", startCode: ["G28", "M106 S128"] };
  assert.deepEqual(await fansOf(machine), ["M106 S128"]);
  assert.deepEqual(await fansOf({ ...machine, filament: { fan: 0.2 } }), ["M106 S128", "M107", "M106 S51", "M107"]);
  assert.deepEqual(await fansOf("ender-3", { dryRun: true }), []);
});

describe("fields that do not go together are refused", () => {
  const { robot } = readGivenMachine("kuka-fixed");
  for (const [machine, path, message] of [
    [{ preset: "kuka-fixed", dialect: "linuxcnc" }, "machine.robot", /needs the dialect krl/],
    [{ preset: "linuxcnc-ac", dialect: "krl" }, "machine.gantry", /needs the dialect reprapfirmware or linuxcnc/],
    [{ preset: "ender-3", robot }, "machine", /either "gantry" or "robot"/],
    [{ preset: "kossel", bed: { diameter: 230 } }, "machine.bed", /range of gantry\.x/],
    [{ preset: "kossel", bed: { size: [99, 99] } }, "machine.bed", /not both/],
    [{ preset: "kossel", head: { tiers: [] } }, "machine.head.tiers", /nozzle/],
    [{ preset: "kuka-fixed", filament: { heatCode: ["{prime}"] } }, "machine.filament.heatCode", /krl/],
    [{ preset: "ender-3", bed: { keepOut: [rectangle(0, 100, 9, 9)] } }, "machine.filament.heatCode", /keepOut/],
  ]) {
    it(`at ${path}: ${message}`, () => assert.rejects(post(rings(), machine), { kind: "badInput", path, message }));
  }
});
