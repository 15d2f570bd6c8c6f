import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { it } from "node:test";
import { gunzipSync } from "node:zlib";
import { featuresOf } from "#engine/formats/gcode/features";
import { readGcode } from "#engine/formats/gcode/read";
import { offset } from "#engine/geometry/polygons";
import { verifySplice } from "#engine/porous/infill/verify";
import { HEAD_PRESETS } from "#schemas/heads";
import { assertSameBeads, beadsOf, firstCollision, movesOf, placeOf } from "#test/gcode-reference";
import { assertSimpleLoop, circle, depthIn, distanceTo, doCross, randomDomain, rectangle, span } from "#test/outlines";
import { assertClose, refill, reorder } from "#test/plan";
import { seeded, seeds } from "#test/random";
import { sectionOf, sliceWalled } from "#test/walled-slicer";

const fixture = (name) => gunzipSync(readFileSync(new URL(`../../fixtures/${name}.gcode.gz`, import.meta.url)));
const beadsIn = (gcode) => beadsOf(movesOf(String(gcode).replaceAll("; FEATURE: ", ";TYPE:")));
const isInfill = ({ state }) => /^(FILL|Internal infill|Sparse infill)$/.test(state.TYPE);
const filamentOf = (beads) => beads.reduce((sum, { laid }) => sum + laid, 0);
const atHeight = (beads, z) => beads.filter(({ to }) => Math.abs(to[2] - z) < 1e-6);
const middleOf = ({ from, to }) => [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
const gapTo = (beads, point) =>
  beads.reduce((least, { from, to }) => Math.min(least, distanceTo([from, to], point)), Infinity);

function pathsOf(beads) {
  const paths = [];
  for (const [i, { from, to, line }] of beads.entries()) {
    if (beads[i - 1]?.line === line - 1) paths.at(-1).push(to);
    else paths.push([from, to]);
  }
  return paths;
}

/** Gives the new infill, once all else is seen to be the same, in the same order. */
function newInfill(before, after, share = 0.03) {
  const [was, is] = [before, after].map(beadsIn);
  const [kept, still] = [was, is].map((beads) => beads.filter((bead) => !isInfill(bead)));
  assertSameBeads(kept, still);
  assert.deepEqual(...[kept, still].map((beads) => beads.map((bead) => placeOf(bead) + bead.feed).join()));
  assertClose(filamentOf(is.filter(isInfill)), filamentOf(was.filter(isInfill)), share);
  return is.filter(isInfill);
}

const PLATE = sectionOf({ outer: rectangle(20, 20, 90, 40), holes: [circle(45, 40, 7)] });
const SLICED = sliceWalled(() => PLATE, 10);

for (const seed of seeds(Number(process.env.SEEDS ?? 10))) {
  it(`a random part is refilled inside its walls, with one path for each island, seed ${seed}`, async () => {
    const random = seeded(seed);
    const width = random.pick([0.4, 0.6]);
    const section = sectionOf(randomDomain(random, 4 * width));
    const taper = random.pick([0, 0.1, 0.7]);
    const sectionAt = (layer) => offset(section, -taper * layer);
    const sliced = sliceWalled(sectionAt, 7, {
      width,
      infill: random.between(0.3, 0.5),
      dialect: random.pick(["cura", "prusa", "bambu"]),
      diameter: random.pick([1.75, 2.85]),
      ...Object.fromEntries(["relativeE", "firmware", "infillFirst"].map((name) => [name, random.chance(0.5)])),
    });
    const params = {
      seed,
      cells: random.pick(["voronoi", "triangles"]),
      grading: random.pick(["walls", "beam", "cantilever", "uniform"]),
    };
    const { result, gcode } = await refill(sliced, params);
    assert.ok(result.changed, result.reason);
    const loops = pathsOf(newInfill(sliced, gcode)).filter((path) => path.length > 3);
    assert.equal(loops.length, result.islandCount);
    if (taper === 0) assert.equal(result.islandCount, 5);
    for (const path of loops) {
      assertSimpleLoop(path);
      const rings = sectionAt(Math.round(path[0][2] / 0.2) - 1);
      for (const point of path) assert.ok(depthIn(rings, point) > 1.5 * width, `${point} is in a wall`);
    }
  });
}

for (const name of [
  "cura-beam-infill20",
  "cura-supports",
  "cura-firmware-retract",
  "prusa-labels",
  "cura-coast-wipe",
  "cura-pause-at-height",
]) {
  it(`${name} is refilled with the same filament, and no bead leaves its part`, async () => {
    const { result, gcode } = await refill(fixture(name));
    const infill = newInfill(fixture(name), gcode);
    assert.deepEqual(result.warnings, []);
    assert.equal(pathsOf(infill).length, result.islandCount);
    const walls = beadsIn(gcode).filter(({ state }) => /WALL-OUTER|External/.test(state.TYPE));
    // A point in a part has an outer wall on every side, but for the gap of a seam.
    for (const { to } of infill.filter((_, i) => i % 211 === 0)) {
      const near = atHeight(walls, to[2]);
      const rays = [
        [170, 1],
        [-170, 1],
        [1, 170],
        [1, -170],
      ].map(([dx, dy]) => [to, [to[0] + dx, to[1] + dy]]);
      assert.ok(rays.filter((ray) => near.some((wall) => doCross(ray, [wall.from, wall.to]))).length > 2, `${to}`);
      assert.ok(gapTo(near, to) > 0.6);
    }
  });
}

it("the cells stand on each other as the part narrows, bond to its wall, and carry its top", async () => {
  const { gcode } = await refill(sliceWalled((layer) => offset(PLATE, -0.1 * layer), 12, { infill: 0.15 }));
  const beads = beadsIn(gcode);
  const layer = (z, type) => atHeight(beads, z).filter(({ state }) => state.TYPE === type);
  for (const bead of layer(1.2, "FILL"))
    assert.ok(gapTo(layer(1, "FILL"), middleOf(bead)) < 0.3, `${bead.to} is in the air`);
  const bonded = layer(1, "WALL-INNER").filter((wall) => gapTo(layer(1, "FILL"), middleOf(wall)) < 0.4);
  assert.ok(bonded.length > 0.85 * layer(1, "WALL-INNER").length);
  const widestGap = (z) =>
    Math.max(
      ...layer(2.4, "SKIN").flatMap(({ from, to }) =>
        seeds(10).map((k) =>
          gapTo(
            atHeight(beads, z),
            [0, 1].map((axis) => from[axis] + (k / 10) * (to[axis] - from[axis])),
          ),
        ),
      ),
    );
  assert.ok(widestGap(2.2) < 3.3 && widestGap(1) > 4, `${widestGap(2.2)}, ${widestGap(1)}`);
});

it("each grading puts the filament where it says", async () => {
  const bar = sliceWalled(() => [rectangle(50, 50, 120, 40)], 4, { infill: 0.3 });
  const shareWhere = async (params, isThere) => {
    const beads = atHeight(beadsIn((await refill(bar, { ...params, maxSpan: 100 })).gcode), 0.4).filter(isInfill);
    const inner = beads.filter((bead) => depthIn([rectangle(50, 50, 120, 40)], middleOf(bead)) > 1.1);
    return filamentOf(inner.filter((bead) => isThere(...middleOf(bead)))) / filamentOf(inner);
  };
  const [left, middle, rim] = [(x) => x < 110, (x) => Math.abs(x - 110) < 30, (_, y) => Math.abs(y - 70) > 10];
  const held = (x, y) => ({
    supports: [{ region: { min: [x, y], max: [x, y + 40] } }],
    loadCases: [[{ at: [x + 120, y + 20], force: [0, 1] }]],
  });
  assertClose(await shareWhere({ grading: "uniform" }, left), 0.5, 0.12);
  assert.ok((await shareWhere({ grading: "walls" }, rim)) > 0.08 + (await shareWhere({ grading: "uniform" }, rim)));
  assert.ok((await shareWhere({ grading: "beam" }, middle)) > 0.58);
  assert.ok((await shareWhere({ grading: "cantilever", heldEnd: "right" }, left)) < 0.42);
  for (const params of [
    { grading: "cantilever" },
    { density: { rows: [[1, 0]] } },
    held(0, 0),
    { ...held(50, 50), origin: "bed" },
  ]) {
    assert.ok((await shareWhere(params, left)) > 0.56, JSON.stringify(params));
  }
  await assert.rejects(refill(bar, held(50, 50)), { kind: "badInput", message: /touches no material/ });
});

it("a fill ratio is met and the header follows it, or it is refused with the range", async () => {
  const { result, gcode } = await refill(SLICED, { fillRatio: 0.5 });
  assertClose(result.after.filament, 2 * result.before.filament, 0.04);
  assertClose(
    Number(/;Filament used: ([\d.]+)m/.exec(gcode)[1]),
    filamentOf(beadsIn(gcode)) / filamentOf(beadsIn(SLICED)),
    1e-3,
  );
  for (const fillRatio of [0.01, 0.99])
    await assert.rejects(refill(SLICED, { fillRatio }), { kind: "noPlan", message: /reach from 0\.\d+ to 0\.\d+/ });
});

it("it chains with reordering, either way round", async () => {
  const two = sliceWalled(() => [rectangle(20, 20, 20, 20), rectangle(120, 20, 20, 20)], 12, { infill: 0.3 });
  const reordered = await reorder(two);
  const refilled = await refill(two);
  const [refilledLast, reorderedLast] = [await refill(reordered.gcode), await reorder(refilled.gcode)];
  assert.ok([reordered, refilled, refilledLast, reorderedLast].every(({ result }) => result.changed));
  assert.equal(pathsOf(newInfill(reordered.gcode, refilledLast.gcode)).length, 20);
  assertSameBeads(movesOf(refilled.gcode), movesOf(reorderedLast.gcode));
  for (const { gcode } of [refilledLast, reorderedLast])
    assert.equal(firstCollision(movesOf(gcode), HEAD_PRESETS["ender-3"]), undefined);
});

it("new travels stay inside a part with a bay", async () => {
  const bay = [
    [0, 0],
    [60, 0],
    [60, 50],
    [45, 50],
    [45, 15],
    [15, 15],
    [15, 50],
    [0, 50],
  ];
  const bare = movesOf((await refill(sliceWalled(() => [bay], 5))).gcode).filter(
    ({ laid, pulled, state }) => !laid && pulled < 0.5 && isInfill({ state }),
  );
  assert.ok(bare.length > 6);
  for (const move of bare) assert.ok(depthIn([bay], middleOf(move)) > 0.7);
});

it("a bore whose walls are open in one layer is not filled, and that layer keeps its infill", async () => {
  const isBore = (line) => span(line[0], [45, 40]) < 9;
  const edit = (line, feature, layer) =>
    layer === 4 && /er$/.test(feature) && isBore(line)
      ? line
          .filter(([x]) => x < 50)
          .toSorted((a, b) => Math.atan2(40 - a[1], 45 - a[0]) - Math.atan2(40 - b[1], 45 - b[0]))
          .filter((point, i, all) => String(point) !== String(all[i - 1]))
      : line;
  const { result, gcode } = await refill(sliceWalled(() => PLATE, 10, { edit }));
  assert.equal(result.islandCount, 7);
  assert.match(result.warnings[0], /of the old infill was kept/);
  assert.ok(gapTo(beadsIn(gcode).filter(isInfill), [45, 40]) > 7.5);
});

it("line ends and a byte-order mark change nothing else", async () => {
  const clean = (await refill(SLICED)).gcode;
  assert.equal((await refill(`\ufeff${SLICED.replaceAll("\n", "\r\n")}`)).gcode, clean.replaceAll("\n", "\r\n"));
});

const thickened = (gcode) =>
  gcode.replace(/;TYPE:FILL[\s\S]*?(?=;LAYER|;TYPE)/g, (block) =>
    block.replace(/(Y[\d.]+ E)([\d.]+)/g, (_, lead, e) => lead + 2 * e),
  );
for (const [what, gcode, reason] of [
  ["no infill", sliceWalled(() => PLATE, 2), /no sparse infill/],
  ["no labels", SLICED.replace(/^;TYPE.*\n/gm, ""), /no feature comments/],
  ["no layers", SLICED.replace(/^;LAYER.*\n/gm, ""), /no layer comments/],
  [
    "no walls",
    sliceWalled(() => PLATE, 5, { edit: (line, feature) => feature === "fill" && line }),
    /No layer has walls/,
  ],
  ["inches", `G20\n${SLICED}`, /Line 1, "G20", switches to inches/],
  [
    "skins by a second tool",
    SLICED.replaceAll(";TYPE:SKIN", "T1\n;TYPE:SKIN").replaceAll(";TYPE:WALL-INNER", "T0\n;TYPE:WALL-INNER"),
    /T0 and T1 share/,
  ],
  [
    "infill every other layer",
    thickened(
      sliceWalled(() => PLATE, 10, {
        relativeE: true,
        edit: (line, feature, layer) => (feature !== "fill" || layer % 2) && line,
      }),
    ),
    /every few layers/,
  ],
]) {
  it(`G-code with ${what} comes back as it was, with the reason`, async () => {
    const outcome = await refill(gcode, { outputs: ["gcode", "html"] });
    assert.equal(outcome.gcode, gcode);
    assert.match(outcome.result.reason, reason);
  });
}

it("the final check catches a changed, a lost and a broken bead", async () => {
  const labelled = (text) => {
    const program = readGcode({ name: "x", bytes: Buffer.from(text) });
    return { program, features: featuresOf(program) };
  };
  const sliced = sliceWalled(() => PLATE, 4, { relativeE: true });
  const lines = (await refill(sliced)).gcode.split("\n");
  const replaced = beadsIn(sliced)
    .filter(isInfill)
    .map(({ line }) => line);
  const beads = beadsIn(lines.join("\n"));
  const [wall, fill] = [beads.at(-1), beads.filter(isInfill)[9]].map(({ line }) => line - 1);
  const faultIn = (edited) => verifySplice(labelled(sliced), labelled(edited.join("\n")), replaced, 2)?.reason;
  assert.equal(faultIn(lines), undefined);
  assert.match(faultIn(lines.with(wall, lines[wall].replace(/E.*/, "E9"))), /was changed/);
  assert.match(faultIn(lines.slice(0, wall)), /was lost/);
  assert.match(faultIn(lines.with(fill, lines[fill].replace(/ E.*/, ""))), /is broken/);
});
