import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { gunzipSync } from "node:zlib";
import { verifyReordering } from "#engine/multipart/verify/verify";
import { HEAD_PRESETS } from "#schemas/heads";
import { cancelledMoves, objectsOf } from "#test/cancelling-printer";
import { beadsOf, firstCollision, placeOf, USUAL_FILAMENT } from "#test/gcode-reference";
import { rectangle } from "#test/outlines";
import { refill, reorder } from "#test/plan";
import { ROOT } from "#test/processes";
import { seeded, seeds } from "#test/random";
import { block, LABELS, pin, randomParts, randomStyle, randomTiers, slice } from "#test/slicer";
import { sliceWalled } from "#test/walled-slicer";

const ENDER = HEAD_PRESETS["ender-3"];
const fixture = (name) => String(gunzipSync(readFileSync(join(ROOT, "test/fixtures", `${name}.gcode.gz`))));

/** Who may read each dialect's labels, and the firmware that then decides what the head does. */
function readersOf(dialect) {
  const byOctoPrint = ["cura", "prusa", "ideamaker", "simplify"].includes(dialect) ? [["octoprint", "marlin"]] : [];
  return [[dialect, "klipper"], [dialect, "marlin"], ...byOctoPrint];
}

/** What goes wrong for the objects that are left. Without `tiers`, the slow search for a collision is left out. */
function harmOf(gcode, [dialect, firmware], cancels, tiers) {
  const moves = cancelledMoves(gcode, dialect, firmware, cancels);
  const beads = beadsOf(moves);
  return {
    misplaced: beads.filter(({ isOff }) => isOff).length,
    // An object that is cancelled halfway upsets the filament in any G-code, and the upsets of two may offset each other.
    misprimed: String([...cancels.values()]) !== "0" ? 0 : beads.filter(({ pulled }) => Math.abs(pulled) > 0.25).length,
    collisions: Number(tiers !== undefined && firstCollision(moves, tiers) !== undefined),
  };
}

/** Counts a comparison only for the kinds of harm that the input is free of. */
function assertNoNewHarm(input, output, reader, cancels, tiers) {
  const [before, after] = [input, output].map((gcode) => harmOf(gcode, reader, cancels, tiers));
  if (before.misplaced > 0) return false;
  for (const [kind, count] of Object.entries(after)) {
    assert.ok(before[kind] > 0 || count === 0, `${count} ${kind} on ${reader}, with ${JSON.stringify([...cancels])}`);
  }
  return true;
}

function ownedBeads(gcode, [dialect]) {
  const beads = beadsOf(cancelledMoves(gcode, dialect, "marlin", new Map()));
  return beads.map((bead) => `${placeOf(bead)} ${bead.object}`).sort();
}

describe("each object can be cancelled, in every dialect of label", () => {
  const parts = [block(40, 40, 12, 12, 6), block(110, 40, 12, 12, 4), pin(70, 110, 6, 7)];
  for (const dialect of Object.keys(LABELS)) {
    for (const style of [{ hop: 0.4 }, { hop: 0.4, wipe: true, relativeE: true, retractsInLabel: true }]) {
      it(`${dialect}, ${JSON.stringify(style)}`, async () => {
        const input = slice(parts, { dialect, ...style });
        const { result, gcode } = await reorder(input);
        assert.ok(result.changed, result.summary);
        assert.deepEqual(ownedBeads(gcode, [dialect]), ownedBeads(input, [dialect]));
        for (const reader of readersOf(dialect)) {
          const names = objectsOf(input, reader[0]);
          assert.equal(names.length, 3);
          for (const name of names)
            for (const laid of [0, 7, 22])
              assert.ok(assertNoNewHarm(input, gcode, reader, new Map([[name, laid]]), ENDER));
        }
      });
    }
  }
});

it("the slicer's way past a cancelled object is not kept where a taller part now stands in it", async () => {
  // The parts cool in groups, and one group's way from its first part to its last leads through a part that is ahead.
  const parts = [
    block(-70, 50, 30, 30, 6),
    block(-140, -50, 8, 8, 4),
    block(-70, 0, 30, 30, 4),
    block(140, 50, 8, 8, 6),
  ];
  const input = slice(parts, { dialect: "marlin", hop: 0.4, alternates: true });
  const tiers = [{ above: 0, min: [-1, -1], max: [1, 1] }];
  const { result, gcode } = await reorder(input, { head: { tiers }, minLayerTime: 3, maxBandHeight: 2 });
  assert.ok(result.changed, result.summary);
  for (const name of objectsOf(input, "marlin"))
    for (const laid of [0, 3])
      assert.ok(assertNoNewHarm(input, gcode, ["marlin", "marlin"], new Map([[name, laid]]), tiers));
});

describe("on random plates, any objects can be cancelled at any moment", () => {
  let compared = 0;
  for (const seed of seeds(Number(process.env.SEEDS ?? 40))) {
    it(`seed ${seed}`, async () => {
      const random = seeded(2000 + seed);
      const style = {
        ...randomStyle(random),
        dialect: random.pick(Object.keys(LABELS)),
        retractsInLabel: random.chance(0.5),
        risesInLabel: random.chance(0.5),
      };
      const [input, tiers] = [slice(randomParts(random), style), randomTiers(random)];
      const maxBandHeight = random.chance(0.3) ? random.between(1, 6) : undefined;
      const { result, gcode } = await reorder(input, {
        head: { tiers },
        maxBandHeight,
        minLayerTime: random.pick([0, 2]),
      });
      assert.doesNotMatch(result.summary, /final check/);
      if (!result.changed) return;
      for (const reader of readersOf(style.dialect)) {
        const names = objectsOf(input, reader[0]);
        for (let trial = 0; trial < 4; trial++) {
          const chosen = [random.pick(names), ...names.filter(() => random.chance(0.25))];
          const cancels = new Map(chosen.map((name) => [name, trial % 2 ? random.whole(1, 60) : 0]));
          compared += assertNoNewHarm(input, gcode, reader, cancels, tiers);
        }
      }
    });
  }
  it("most of them were compared at all", () => assert.ok(compared > 100, `${compared}`));
});

describe("real slicers' files", () => {
  for (const [name, dialect] of [
    ["cura-supports", "cura"],
    ["cura-firmware-retract", "cura"],
    ["prusa-labels", "prusa"],
  ]) {
    it(`${name} draws no bead across the plate`, async () => {
      const input = fixture(name);
      const { result, gcode } = await reorder(input);
      assert.ok(result.changed, result.summary);
      for (const reader of readersOf(dialect))
        for (const object of objectsOf(input, reader[0]))
          assert.ok(assertNoNewHarm(input, gcode, reader, new Map([[object, 0]])));
    });
  }
});

describe("the verifier finds what cancelling would lead to", async () => {
  const rules = {
    tiers: ENDER,
    lineWidth: 0.4,
    minLayerTime: 0,
    longestBareTravel: 999,
    harmless: [],
    ...USUAL_FILAMENT,
  };
  const hazardOf = (input, output) =>
    verifyReordering(Buffer.from(input), Buffer.from(output), rules, { progress() {} }).hazard?.reason;
  const input = slice([block(40, 40, 12, 12, 6), block(110, 40, 12, 12, 6)], { dialect: "marlin", relativeE: true });
  const { gcode } = await reorder(input);

  it("nothing in the real output", () => assert.equal(hazardOf(input, gcode), undefined));

  it("a travel inside the last label", () => {
    const output = gcode.replace(/^(M486 S-1\n)(.*?)(?=^M486 S\d)/gms, "$2$1");
    assert.match(hazardOf(input, output), /after a cancelled object, a bead would start from the wrong place/);
  });

  it("an object that retracts more than it primes", () => {
    const output = gcode.replace(/^(M486 S-1\n)(G1 F2400 E-2\n)/m, "$2$1");
    assert.match(hazardOf(input, output), /would leave the filament primed otherwise/);
  });

  it("a travel that is clear only from where the last object ends", () => {
    // A wall along Y, a tall post beside its near end, and a pad beyond. The way from the wall's far end passes the post.
    const object = (id, [x, y, z], bead) =>
      `G0 Z${z + 9}\nG0 X${x} Y${y}\nG0 Z${z}\nM486 S${id}\nG1 ${bead} E1\nM486 S-1\n`;
    const [post, wall] = [object(0, [50, 0, 2], "X51"), object(1, [0, 0, 1], "Y100")];
    const pad = "M486 S2\nG0 X100 Y0\nG1 X101 E1\nM486 S-1\n";
    const [input, output] = [wall + pad + post, post + wall + pad].map((print) => `M83\n;LAYER:0\n${print}`);
    assert.match(hazardOf(input, output), /line 16: after a cancelled object, the head would run into the print/);
  });
});

it("new infill leaves the way between two objects of one island as it was sliced", async () => {
  // Each layer's second line of infill starts another object, as a Cura infill mesh does.
  const input = sliceWalled(() => [rectangle(20, 20, 40, 30)], 5)
    .replace(/^;LAYER:.*/gm, "$&\n;MESH:NONMESH")
    .replace(/^;TYPE:WALL-INNER/gm, ";MESH:body\n$&")
    .replace(/^(;TYPE:FILL\n(?:.*\n){7})/gm, "$1;MESH:core\n");
  const { result, gcode } = await refill(input);
  assert.ok(result.changed, result.summary);
  const crossings = (text) => text.match(/^;MESH:core\n(?:.*\n){3}/gm);
  assert.deepEqual(crossings(gcode), crossings(input));
});

it("an object that ends in new infill can be cancelled by OctoPrint, which follows E by the moves alone", async () => {
  const input = sliceWalled(() => [rectangle(20, 20, 40, 30)], 5, { infill: 0.1 })
    .replace(/^;TYPE:WALL-INNER/gm, ";MESH:body\n$&")
    .replace(/^;LAYER:.*/gm, ";MESH:NONMESH\n$&\n;TYPE:SKIRT\nG0 X5 Y5\nSKIRT")
    .replace(/(E([\d.]+)\n(?:(?!.* E).*\n)*)SKIRT/g, (_, before, e) => `${before}G1 X9 E${Number(e) + 0.1}\nG92 E${e}`);
  const { result, gcode } = await refill(input, { fillRatio: 0.3 });
  assert.ok(result.changed, result.summary);
  assert.equal(harmOf(input, ["octoprint", "marlin"], new Map([["body", 0]])).misprimed, 0);
  assert.equal(harmOf(gcode, ["octoprint", "marlin"], new Map([["body", 0]])).misprimed, 0);
});
