import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { plan, reorder } from "#test/plan";
import { block, gcodeFile, slice } from "#test/slicer";

const PARTS = [block(40, 40, 12, 12, 6), block(110, 40, 12, 12, 6)];
const PLAIN = slice(PARTS);
const lineOf = (text, start) => text.split("\n").findIndex((line) => line.startsWith(start)) + 1;

describe("the input comes back unchanged, with the reason", () => {
  const sloped = PLAIN.replace(
    /^(G0 F600 Z([\d.]+)\n[\s\S]*?\nG1 X\S+ Y\S+) E/gm,
    (_, start, z) => `${start} Z${Number(z) + 0.1} E`,
  );
  const CASES = {
    "one part": [slice(PARTS.slice(0, 1)), /one part in every layer/],
    "parts that the nozzle cannot part": [slice([PARTS[0], block(56, 40, 12, 12, 6)]), /too close together/],
    "a second tool": [slice(PARTS, { before: { 5: ["T1"] } }), /Line \d+, "T1", prints with a second tool/, "T1"],
    "vase mode": [sloped, /line \d+ on, in most layers a bead changes height, as in vase mode/],
    "a macro in every layer": [slice(PARTS, { everyLayer: ["TAKE_FRAME"] }), /"TAKE_FRAME" .* name it as harmless/],
    "a trip off the print in every layer": [
      slice(PARTS, { everyLayer: ["G1 X200 Y200"] }),
      /"G1 X200 Y200" leaves the print/,
    ],
    "a purge in every layer": [slice(PARTS, { relativeE: true, everyLayer: ["G1 E9"] }), /follows a purge/],
    "a move that a script put between Cura's layers": [
      PLAIN.replaceAll("\nG0 F600 Z", "\nG0 X70 Y40\nG0 F600 Z"),
      /custom layer code/,
    ],
    "a brush beside the parts": [
      slice(PARTS, { everyLayer: ["G1 X70 Y35", "G1 X70 Y45", "G1 X70 Y35"] }),
      /to and fro/,
    ],
    "a park move in the profile's layer code": [
      `${slice(PARTS, { dialect: "prusa", everyLayer: ["G1 X70 Y40 ; park"] })}; layer_gcode = M117 a\\nG1 X{1 + 69} Y40 ; park\n`,
      /"G1 X70 Y40" is a move of custom layer code/,
    ],
    "one part at a time": [slice(PARTS.slice(0, 1)) + slice(PARTS.slice(1)), /Line \d+ prints at Z0.5 after Z6/],
    "a moved origin": [slice(PARTS, { before: { 5: ["G92 Z0"] } }), /moves the origin/, "G92 Z0"],
    inches: [`G20\n${PLAIN}`, /switches to inches/, "G20"],
    "line numbers": [PLAIN.replace(/^(?=[GM])/gm, "N1 "), /has a line number/, "N1"],
    "no layer comments": [PLAIN.replace(/^;LAYER.*\n/gm, ""), /no layer comments/],
    "no beads": [PLAIN.replace(/ E[-\d.]+/g, "").replace(/^G92\n/gm, ""), /lays any material/],
    "map coordinates": [
      slice([block(5e9, 0, 9, 9, 3), block(5e9 + 70, 0, 9, 9, 3)]),
      /reach 5,000,000 m from the origin/,
    ],
    "one layer": [slice([block(0, 0, 9, 9, 0.5), block(70, 0, 9, 9, 0.5)]), /only 1 layer/],
  };
  for (const [what, [input, reason, culprit]] of Object.entries(CASES)) {
    it(what, async () => {
      const { result, gcode, files } = await reorder(input, { outputs: ["gcode", "html"] });
      assert.equal(gcode, input);
      assert.match(result.reason, reason);
      assert.deepEqual([result.changed, result.after, result.warnings], [false, result.before, [result.summary]]);
      if (culprit) assert.ok(result.reason.startsWith(`Line ${lineOf(input, culprit)},`), result.reason);
      assert.match(String(files["report.html"]), /Left as sliced/);
    });
  }

  it("a file that was reordered, even in bands too low to show", async () => {
    const once = await reorder(PLAIN, { maxBandHeight: 0.6 });
    const twice = await reorder(once.gcode);
    assert.ok(once.result.changed);
    assert.match(twice.result.reason, /reordered already/);
    assert.equal(twice.gcode, once.gcode);
  });
});

it("a macro that is named harmless runs as often as before", async () => {
  const { result, gcode } = await reorder(slice(PARTS, { everyLayer: ["Take_Frame"] }), { harmless: ["take_frame"] });
  assert.ok(result.changed);
  assert.equal(gcode.match(/^Take_Frame$/gm).length, 12);
  assert.doesNotMatch(gcode, /^G1 (?:X.*|F1800) E.*\nTake_Frame/m);
});

describe("a file as people save it gives the same result", () => {
  const named = PLAIN.replaceAll("part0", "pièce à");
  const crlf = (text) => text.replaceAll("\n", "\r\n");
  const FORMS = {
    CRLF: [crlf, crlf],
    CR: [(text) => text.replaceAll("\n", "\r"), (text) => text.replaceAll("\n", "\r")],
    "a byte-order mark": [(text) => `\ufeff${text}`],
    "UTF-16": [(text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    "Latin-1": [(text) => Buffer.from(text, "latin1"), (text) => Buffer.from(text, "latin1")],
    "no last line end": [(text) => text.trimEnd(), (text) => text.trimEnd()],
  };
  for (const [form, [save, expected = (text) => text]] of Object.entries(FORMS)) {
    it(form, async () => {
      const { files } = await reorder(save(named));
      assert.ok(Buffer.from(expected((await reorder(named)).gcode)).equals(files["reordered.gcode"]));
    });
  }

  const SPELLINGS = {
    "lower case": (line) => line.toLowerCase(),
    "no spaces": (line) => line.replaceAll(" ", ""),
    "indents, tabs and comments": (line) => `  ${line.replaceAll(" ", "\t")} ; X1 é`,
    "padded numbers": (line) => line.replace(/^G(\d) /, "G0$1 ").replace(/X(?=\d)/, "X+"),
  };
  for (const [spelling, respell] of Object.entries(SPELLINGS)) {
    it(spelling, async () => {
      const plain = slice(PARTS, { accelerates: true });
      const [{ result }, clean] = [await reorder(plain.replace(/^[GM].*/gm, respell)), await reorder(plain)];
      assert.deepEqual(result, clean.result);
    });
  }
});

describe("bad input names its cause", () => {
  const CASES = {
    "binary G-code": [
      { gcode: gcodeFile("GCDE\x01\0\0\0", "a.bgcode") },
      /gcode: a.bgcode is binary G-code.*export again/,
    ],
    "an archive": [{ gcode: gcodeFile("PK\x03\x04", "a.gcode.3mf") }, /archive/],
    "an empty file": [{ gcode: gcodeFile("") }, /is empty/],
    "a mesh": [{ gcode: gcodeFile("solid a\nendsolid a\n") }, /is not G-code/],
    "a decimal comma": [
      { gcode: gcodeFile(PLAIN.replace("Z1.5", "Z1,5")) },
      /line \d+: "G0 F600 Z1,5" has a decimal comma/,
    ],
    "no head": [{ head: undefined }, /head: is missing.*ender-3/],
    "an unknown head": [{ head: "ender" }, /head.preset: expected "ender-3"/],
    "no nozzle": [
      { head: { tiers: [{ above: 3, min: [-1, -1], max: [1, 1] }] } },
      /head.tiers: one tier must be the nozzle/,
    ],
    "a move as harmless": [{ harmless: ["G28"] }, /harmless\[0\]/],
    "a heater as harmless": [{ harmless: ["SET_HEATER_TEMPERATURE"] }, /harmless\[0\]/],
    "a pause as harmless": [{ harmless: ["m600"] }, /harmless\[0\]/],
  };
  for (const [what, [params, message]] of Object.entries(CASES)) {
    it(what, () =>
      assert.rejects(plan("multipart.reorder", { gcode: gcodeFile(PLAIN), head: "kossel", ...params }), {
        kind: "badInput",
        message,
      }),
    );
  }
});
