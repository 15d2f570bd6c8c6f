import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { verifyReordering } from "#engine/multipart/verify/verify";
import { HEAD_PRESETS } from "#schemas/heads";
import { firstCollision, movesOf, USUAL_FILAMENT } from "#test/gcode-reference";
import { reorder } from "#test/plan";
import { seeded, seeds } from "#test/random";
import { block, randomParts, randomStyle, randomTiers, slice } from "#test/slicer";

const RULES = {
  tiers: HEAD_PRESETS["ender-3"],
  lineWidth: 0.4,
  minLayerTime: 0,
  longestBareTravel: 1.5,
  harmless: [],
  ...USUAL_FILAMENT,
};
const faultOf = (input, output, rules) =>
  verifyReordering(Buffer.from(input), Buffer.from(output), { ...RULES, ...rules }, { progress() {} }).fault?.reason;

describe("a planted fault is caught", async () => {
  const parts = [block(40, 40, 12, 12, 10), block(110, 40, 12, 12, 10)];
  const input = slice(parts, { relativeE: true, accelerates: true, before: { 2: ["M0"] } });
  const { gcode } = await reorder(input);
  const inLayer = (number, from, to) => {
    const start = gcode.indexOf(`;LAYER:${number}\n`);
    return gcode.slice(0, start) + gcode.slice(start).replace(from, to);
  };

  it("none in the real output", () => assert.equal(faultOf(input, gcode), undefined));
  const PLANTS = {
    "a lost bead": [inLayer(8, /^G1 X46 Y46 E.*/m, "G1 X46 Y46"), /1 beads of the input are missing|does not retract/],
    "a moved bead": [inLayer(8, /^(G1 X\d+) (Y\S+ E)/m, "$1.01 $2"), /input does not have/],
    "more filament": [inLayer(8, /(Y\d+ E0\.36)/, "$11"), /another amount of filament/],
    "a short prime": [inLayer(8, "G1 F1800 E2\n", "G1 F1800 E1.9\n"), /primed otherwise/],
    "a higher speed": [inLayer(8, "G1 F2400\n", "G1 F2500\n"), /faster/],
    "another fan speed": [inLayer(8, ";TYPE:WALL", "M106 S9\n;TYPE:WALL"), /fan/],
    "another acceleration": [inLayer(8, "M204 S500", "M204 S501"), /acceleration/],
    "another label": [inLayer(8, /;MESH:part\d/, ";MESH:other"), /label/],
    "a lost pause": [gcode.replace("M0\n", ""), /does not come after the same beads|is missing/],
    "a late pause": [inLayer(8, ";LAYER:8\n", "M0\n").replace("M0\n", ""), /"M0" does not come after the same beads/],
    "a bare travel": [inLayer(8, /^(G1 X(\d+) Y(\d+) E.*)/m, "$1\nG1 X70 Y70\nG1 X$2 Y$3"), /does not retract/],
    "a travel through the other part": [
      inLayer(24, /^G0 F9000/m, "G0 X40 Y34\nG0 X110 Y34\nG0 F9000"),
      /runs into the print/,
    ],
    "end code that goes down": [gcode.replace("G1 F3000 X0 Y0", "G1 Z4"), /runs into the print/],
  };
  for (const [what, [output, fault]] of Object.entries(PLANTS))
    it(what, () => assert.match(faultOf(input, output), fault));

  it("a lower gantry, at its line", () => {
    const tiers = [...RULES.tiers, { above: 4, min: [-400, -9], max: [400, 9] }];
    const { line } = firstCollision(movesOf(gcode), tiers);
    assert.equal(faultOf(input, gcode, { tiers }), `line ${line}: the head's tier at 4 mm runs into the print`);
  });

  it("a layer that is built on too soon", () =>
    assert.match(faultOf(input, gcode, { minLayerTime: 10 }), /built on after/));

  it("a bead under one that is already there", () => {
    const layer = (z) => `;LAYER:0\nG0 Z9\nG0 X0 Y0\nG0 Z${z}\nG1 X10 E1\n`;
    const [inOrder, swapped] = [
      [1, 2],
      [2, 1],
    ].map((heights) => `M83\n${heights.map(layer).join("")}`);
    assert.match(faultOf(inOrder, swapped, { longestBareTravel: 99 }), /line 10: the nozzle runs into the print/);
  });
});

describe("a plan for a bare nozzle, judged for a random head, agrees with the slow reference", () => {
  let collisions = 0;
  for (const seed of seeds(30)) {
    it(`seed ${seed}`, async () => {
      const random = seeded(1000 + seed);
      const input = slice(randomParts(random), randomStyle(random));
      const { gcode } = await reorder(input, { head: { tiers: [{ above: 0, min: [0, 0], max: [0, 0] }] } });
      const [tiers, moves] = [randomTiers(random), movesOf(gcode)];
      const line = Number(/^line (\d+)/.exec(faultOf(input, gcode, { tiers }))?.[1] ?? Infinity);
      // It misses nothing, and cries wolf only within its cells' width.
      assert.ok(line <= (firstCollision(moves, tiers)?.line ?? Infinity));
      assert.ok(line >= (firstCollision(moves, tiers, 0.4 + 2 * 0.7)?.line ?? Infinity));
      if (line < Infinity) collisions++;
    });
  }
  it("both verdicts came up", () => assert.ok(collisions >= 5 && collisions <= 25, `${collisions}`));
});
