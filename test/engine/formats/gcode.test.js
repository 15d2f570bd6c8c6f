import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { gunzipSync } from "node:zlib";
import { sum } from "#engine/core/lists";
import { factsOf } from "#engine/formats/gcode/facts";
import { readGcode } from "#engine/formats/gcode/read";
import { verifyReordering } from "#engine/multipart/verify/verify";
import { assertSameBeads, beadsOf, movesOf, USUAL_FILAMENT } from "#test/gcode-reference";
import { rectangle } from "#test/outlines";
import { assertClose, refill, reorder } from "#test/plan";
import { ROOT } from "#test/processes";
import { seeded, seeds } from "#test/random";
import { block, gcodeFile, pin, randomParts, randomStyle, slice } from "#test/slicer";
import { sliceWalled } from "#test/walled-slicer";

const PARTS = [block(40, 40, 12, 12, 6), block(110, 40, 12, 9, 6), pin(70, 110, 6, 5)];
const fixture = (name) => String(gunzipSync(readFileSync(join(ROOT, "test/fixtures", `${name}.gcode.gz`))));
const read = (text) => readGcode(gcodeFile(text));
const filamentOf = (text) => factsOf(read(text)).filament;
/** Each piece of an arc carries the whole line's filament. */
const laidIn = (moves) => sum(new Map(moves.map(({ line, laid }) => [line, laid])).values());
const walled = (options) => sliceWalled(() => [rectangle(20, 20, 50, 30)], 6, options);

describe("E is read as the printer reads it", () => {
  /** Whether the slicer wrote relative E, what stands in place of its M82 or M83, and the warning. */
  const STARTS = {
    "G90 after M83 makes it absolute, on Marlin 2": [false, "M83\nG1 E2 F300\nG90", /line \d+, "G90".* absolute, so/],
    "G90 after M83 leaves it relative, on Klipper": [true, "M83\nG91\nG1 Z2\nG90", /line \d+, "G90".* relative, so/],
    "a start macro makes it relative": [
      true,
      "PRINT_START BED=60\nG90",
      /"PRINT_START BED=60", is a macro.* relative, so/,
    ],
    "a start macro overrules M82": [true, "M82\nSTART_PRINT", /"START_PRINT", is a macro.* relative, so/],
    "a start macro overrules M83": [false, 'M83\nM98 P"start.g"', /is a macro.* absolute, so/],
    "the printer's own setup makes it relative": [true, "G21", /no M82 or M83.* relative, so/],
  };
  for (const [what, [relativeE, start, warning]] of Object.entries(STARTS)) {
    const plainStart = relativeE ? "M83" : "M82";
    const spoil = (text) => text.replace(`\n${plainStart}\n`, `\n${start}\n`);
    const mend = (text) => text.replace(`\n${start}\n`, `\n${plainStart}\n`);
    it(what, async () => {
      for (const [edit, plain] of [
        [reorder, slice(PARTS, { relativeE })],
        [refill, walled({ relativeE })],
      ]) {
        const [clean, { result, gcode }] = [await edit(plain), await edit(spoil(plain))];
        assertClose(filamentOf(spoil(plain)), filamentOf(plain));
        assert.ok(result.changed, result.summary);
        assertSameBeads(movesOf(clean.gcode), movesOf(mend(gcode)));
        assert.match(result.warnings.join("\n"), warning);
      }
    });
  }

  it("a file that says it plainly gets no warning, with a macro or without", async () => {
    for (const relativeE of [false, true]) {
      const input = slice(PARTS, { relativeE }).replace("G92 E0\n", "G92 E0\nPRINT_START\n");
      assert.deepEqual((await reorder(input)).result.warnings, []);
    }
  });

  it("no line of a reordered file pulls back more than the slicer's do, on Marlin 2", async () => {
    const input = fixture("cura-supports").replace("G92 E0\nG92 E0\n", "M83\nG1 E2 F300\nG90\n$&");
    const [before, after] = [input, (await reorder(input)).gcode].map((text) => movesOf(text, { isMarlin2: true }));
    assertSameBeads(before, after);
    assert.ok(after.every(({ pulled, line }) => pulled < 5.001 || line > beadsOf(after).at(-1).line));
  });

  it("beads that fit neither command nor macro are left as sliced, with the line", async () => {
    for (const edit of [reorder, refill]) {
      const input = (edit === reorder ? slice(PARTS, { relativeE: true }) : walled({ relativeE: true })).replace(
        "M83",
        "M82",
      );
      const { result, gcode } = await edit(input);
      assert.equal(gcode, input);
      assert.match(
        result.reason,
        /From line \d+ on, the commands make E absolute, but the numbers are relative. An M83/,
      );
    }
  });

  it("beads too few to settle it are left as sliced, with the line", async () => {
    const input = slice(PARTS, { relativeE: true, ending: ["G91", "G1 Z1", "G90", "G1 X0 Y0", "G1 X9 E3"] });
    const { result, gcode } = await reorder(input);
    assert.equal(gcode, input);
    assert.match(
      result.reason,
      /After line \d+, "G90", firmwares disagree.* do not settle it. Put M82 or M83 before line/,
    );
  });

  for (const seed of seeds(40)) {
    it(`seed ${seed}: the numbers alone give the mode that the slicer wrote`, () => {
      const random = seeded(3000 + seed);
      const plain = slice(randomParts(random), randomStyle(random));
      const hidden = plain.replace(/^M8[23]$/m, "PRINT_START");
      assertClose(filamentOf(hidden), laidIn(movesOf(plain)));
    });
  }

  for (const name of ["cura-arch-two-legs", "cura-coast-wipe"]) {
    it(`${name} is absolute by its numbers alone`, () => {
      const misled = fixture(name)
        .replace(/^M82.*/gm, "")
        .replace(/^G28.*/m, "M83\nHOME_ALL");
      assertClose(filamentOf(misled), filamentOf(fixture(name)));
    });
  }
});

describe("other spellings give the same result", () => {
  const SPELLINGS = {
    "comments in brackets": (line) => `${line.replace(" ", " (a; b) ")} (X1 E9)`,
    "a comment in brackets first": (line) => `(next) ${line}`,
    "a space after each letter": (line) => line.replace(/([A-Z])(?=[-\d])/g, "$1 "),
    "a space after the letters of words": (line) => line.replace(/ ([A-Z])/g, " $1  "),
  };
  for (const [spelling, respell] of Object.entries(SPELLINGS)) {
    it(spelling, async () => {
      const far = [block(0, 0, 20, 20, 5), block(900, 0, 20, 20, 5)];
      for (const [edit, plain, params] of [
        [reorder, slice(far, { accelerates: true, dialect: "marlin" }), { minLayerTime: 5, minSpeed: 15 }],
        [refill, walled({ firmware: true })],
      ]) {
        const [clean, respelt] = [await edit(plain, params), await edit(plain.replace(/^[GM].*/gm, respell), params)];
        assert.ok(clean.result.changed);
        assert.deepEqual(respelt.result, clean.result);
        assert.deepEqual(read(respelt.gcode).feed, read(clean.gcode).feed);
      }
    });
  }

  it("a name with brackets in it is kept whole", async () => {
    const input = slice(PARTS, { dialect: "klipper" }).replace(/NAME=part(\d)/g, "NAME=part($1)");
    assertSameBeads(movesOf(input), movesOf((await reorder(input)).gcode));
  });

  it("a file with no move that can be read names the line and the cause", () => {
    assert.throws(() => read("G28\nG1 X1 Y2 A30 E1\nM2\n"), /Line 2, "G1 X1 Y2 A30 E1", has "A30", which is not read/);
    assert.throws(() => read("G28\nG1 X{left} Y2\nM2\n"), /Line 2, .* has "X\{LEFT\}"/);
  });
});

describe("a file that is cut short is named so", () => {
  const cutShort = { kind: "badInput", message: /plate.gcode is cut short: it stops at line \d+, in layer \d+/ };
  const FILES = {
    "cura-pause-at-height": fixture("cura-pause-at-height"),
    "prusa-labels": fixture("prusa-labels"),
    "a slicer that is not named": slice(PARTS, { dialect: "klipper" }),
  };
  for (const [name, whole] of Object.entries(FILES)) {
    it(`${name}, at any byte of its print`, async () => {
      const random = seeded(1);
      const [start, end] = [whole.search(/^;LAYER(?::0|_CHANGE)/m) + 200, whole.search(/^M104 S0/m) - 400];
      for (let trial = 0; trial < 12; trial++) {
        const cut = whole.slice(0, random.whole(start, end)).replace(/\n$/, "");
        assert.throws(() => read(cut), cutShort);
      }
      for (const edit of [reorder, refill]) await assert.rejects(edit(whole.slice(0, end).trimEnd()), cutShort);
      assert.deepEqual(read(whole.trimEnd()).warnings, []);
    });
  }

  it("at the end of a line, in its start code, or padded with zeros", () => {
    const cura = fixture("cura-pause-at-height");
    assert.throws(() => read(cura.slice(0, cura.indexOf(";LAYER:20\n"))), /cut short: .* in layer 20 of \d+/);
    assert.throws(() => read(cura.slice(0, cura.indexOf("M109"))), /cut short: it stops at line \d+, with no end code/);
    assert.throws(() => read(`;LAYER:0\nG1 X1 E1\nG1 X${"\0".repeat(500)}`), /cut short/);
  });

  it("where it may only lack end code, there is a warning", async () => {
    const whole = slice(PARTS, { dialect: "klipper" });
    const { result } = await reorder(whole.slice(0, whole.lastIndexOf("G91")));
    assert.match(result.warnings[0], /may be cut short: .* so the heaters stay on/);
    assert.deepEqual(read(`${whole.slice(0, whole.lastIndexOf("G91"))}PARK_AND_COOL\n`).warnings, []);
  });
});

describe("tolerances come from the file's own precision", () => {
  /** Makes each retraction a wipe of three words, whose roundings do not add up to the prime. */
  const wiping = (text, decimals, extraPrime = 0) => {
    const third = (-1 / 3 - 0.9 * 10 ** -decimals).toFixed(decimals);
    return text
      .replace(/(?<= E)\d\.\d+/g, (amount) => Number(amount).toFixed(decimals))
      .replace(/^G1 F2400 E-1[.0]*$/gm, `G1 F2400 E${third}\nG1 E${third}\nG1 E${third}`)
      .replace(/^(G1 F\d+ E)1[.0]*$/gm, (_, start) => start + (1 + extraPrime));
  };
  /** A setting that is an event parts each line of infill from the next, as a wall between them does. */
  const inRuns = (text) => text.replace(/^M204 S1000$/gm, "$&\nM221 S100");

  for (const decimals of [3, 4, 5, 7]) {
    it(`${decimals} decimals`, async () => {
      const refilled = await refill(wiping(inRuns(walled({ relativeE: true })), decimals));
      assert.ok(refilled.result.changed, refilled.result.summary);

      const input = wiping(slice(PARTS, { relativeE: true, retraction: 1, dialect: "prusa" }), decimals);
      const { result, gcode } = await reorder(input);
      assert.ok(result.changed, result.summary);
      assertClose(laidIn(movesOf(gcode)), laidIn(movesOf(input)));
      const crumbs = [...gcode.matchAll(/^G1 F\d+ E(\S+)$/gm)].filter(([, amount]) => Math.abs(amount) < 0.1);
      assert.deepEqual(crumbs, []);
    });
  }

  it("an extra prime before infill that is gone does not swell the next wall", async () => {
    const input = wiping(inRuns(walled({ relativeE: true, infillFirst: true })), 5, 0.1);
    const { result, gcode } = await refill(input);
    assert.ok(result.changed, result.summary);
    const walls = (text) => movesOf(text).filter(({ laid, state }) => laid > 0 && state.TYPE !== "FILL");
    assertSameBeads(walls(input), walls(gcode));
  });

  it("the output of a fine file is still held to it", () => {
    const input = "M83\n;LAYER:0\nG1 X10 E0.50000\n";
    const rules = { tiers: [], lineWidth: 0.4, minLayerTime: 0, longestBareTravel: 2, harmless: [], ...USUAL_FILAMENT };
    const faultWith = (filamentSlack) =>
      verifyReordering(
        Buffer.from(input),
        Buffer.from(input.replace("0.500", "0.501")),
        { ...rules, filamentSlack },
        { progress() {} },
      ).fault?.reason;
    assert.match(faultWith(1e-4), /another amount of filament/);
    assert.equal(faultWith(0.01), undefined);
    assert.match(faultWith(0.004), /another amount of filament/);
  });
});
