// With $DRIVER_PICTURES set to a folder, the driver takes pictures of the settings and the preview.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { CURA } from "#engine/install/cura";
import { HEAD_PRESETS } from "#schemas/heads";
import { CURAS, newCura } from "#test/cura";
import { assertSameBeads, beadsOf, firstCollision, lengthOf, movesOf, passesOf, travelOf } from "#test/gcode-reference";
import { stlFile } from "#test/meshes";

const hole = (M, x) => M.cylinder(6, 6, 6, 24).translate([x, 20, 0]);
const isInfill = ({ laid, state }) => laid > 0 && state.TYPE === "FILL";
const filamentOf = (beads) => beads.reduce((sum, { laid }) => sum + laid, 0);

for (const release of CURAS) {
  const cura = newCura(release, [
    await stlFile((M) => M.cube([100, 20, 6]), "beam.stl"),
    await stlFile((M) => M.cube([60, 40, 6]).subtract(hole(M, 16)).subtract(hole(M, 44)), "plate.stl"),
  ]);
  CURA.install(cura.data);
  writeFileSync(join(cura.folder, "density.json"), JSON.stringify({ density: { rows: [[1, 4]] } }));
  const seen = await cura.play("refill");

  const movesIn = (name) => movesOf(cura.read(`${name}.gcode`));
  const sliced = movesIn("sliced");

  /** Each part is a prism, so the triangles of its underside are its outline at any height. In the printer's X and Y. */
  const undersides = seen.loaded.map((vertices) =>
    Array.from({ length: vertices.length / 3 }, (_, i) => vertices.slice(3 * i, 3 * i + 3))
      .filter((corners) => corners.every(([, up]) => up < 0.01))
      .map((corners) => corners.map(([x, , z]) => [x + seen.bed[0] / 2, seen.bed[1] / 2 - z])),
  );

  function partAt([x, y]) {
    const covers = (corners) => {
      const sides = corners.map(([ax, ay], i) => {
        const [bx, by] = corners[(i + 1) % 3];
        return (bx - ax) * (y - ay) - (by - ay) * (x - ax);
      });
      return sides.every((side) => side >= -1e-9) || sides.every((side) => side <= 1e-9);
    };
    return undersides.findIndex((triangles) => triangles.some(covers));
  }

  const infillOf = (moves, part) => moves.filter((move) => isInfill(move) && partAt(move.to) === part);

  /** The part and height of each unbroken run of infill. */
  const runsOf = (moves) =>
    moves.filter((move, i) => isInfill(move) && !isInfill(moves[i - 1])).map(({ to }) => `${partAt(to)} at ${to[2]}`);

  function assertInside(beads) {
    const distinct = new Map(beads.map((bead) => [String([bead.from.slice(0, 2), bead.to.slice(0, 2)]), bead]));
    for (const bead of distinct.values()) {
      const steps = Math.ceil(lengthOf(bead) / 0.2);
      for (let step = 0; step <= steps; step++) {
        const point = bead.from.map((value, i) => value + ((bead.to[i] - value) * step) / steps);
        assert.ok(partAt(point) >= 0, `Line ${bead.line} lays infill outside the parts.`);
      }
    }
  }

  function assertRefilled(saved) {
    assertSameBeads(...[sliced, saved].map((moves) => beadsOf(moves).filter((bead) => !isInfill(bead))));
    for (const part of [0, 1]) {
      const ratio = filamentOf(infillOf(saved, part)) / filamentOf(infillOf(sliced, part));
      assert.ok(Math.abs(ratio - 1) < 0.03, `Part ${part} has ${ratio} times the infill.`);
    }
    assertInside(saved.filter(isInfill));
    assert.deepEqual(runsOf(saved).sort(), [...new Set(runsOf(sliced))].sort());
  }

  describe(`Cura ${release.version}`, () => {
    it("the script shows only the settings that apply", () => {
      const always = ["cells", "grading", "max_span", "same_filament", "seed", "time_limit"];
      assert.equal(seen.scriptName, "Layerwright: Voronoi infill");
      assert.deepEqual(seen.shown, {
        refilled: always,
        cantilever: [...always, "fill_percentage", "held_end"].sort(),
        fromFile: [...always, "grading_file", "origin"].sort(),
      });
    });

    for (const name of ["refilled", "fromFile"]) {
      it(`${name}: the other beads and the filament are kept, with one path inside each part in each layer`, () => {
        assert.ok(runsOf(sliced).length > 200);
        assertRefilled(movesIn(name));
        assert.match(cura.read(`${name}.gcode`), /^;FLAVOR[\s\S]{0,400};POSTPROCESSED[\s\S]*;End of Gcode/);
      });
    }

    /** The beam's infill in its left half, over that in its right. */
    function leftOverRight(moves) {
      const xs = undersides[0].flat().map(([x]) => x);
      const middle = (Math.min(...xs) + Math.max(...xs)) / 2;
      const half = (side) => infillOf(moves, 0).filter(({ from, to }) => side * (from[0] + to[0] - 2 * middle) > 0);
      return filamentOf(half(-1)) / filamentOf(half(1));
    }

    it("the held end, the fill percentage and the file reach the engine", () => {
      const cantilever = movesIn("cantilever");
      assert.ok(filamentOf(cantilever.filter(isInfill)) > 1.5 * filamentOf(sliced.filter(isInfill)));
      for (const moves of [cantilever, movesIn("fromFile")])
        assert.ok(leftOverRight(moves) < 0.9, `${leftOverRight(moves)}`);
    });

    for (const name of ["infillFirst", "infillLast"]) {
      it(`${name}: it chains with multi-part travel, with Cura's cooling and no collision`, () => {
        const saved = movesIn(name);
        assert.match(seen[name], /Travel falls from/);
        assertRefilled(saved);
        const passes = passesOf(saved);
        assert.ok(passes.some(({ z }, i) => passes[i + 1]?.z < z));
        assert.ok(passes.every(({ z, seconds }, i) => seconds > 7.5 || !(passes[i + 1]?.z > z)));
        assert.ok(travelOf(saved) < travelOf(movesIn("refilled")));
        assert.equal(firstCollision(saved, HEAD_PRESETS["ender-3"])?.line, undefined);
      });
    }

    it("Cura's preview opens the saved file, with something in every layer", () => {
      assert.equal(seen.previewLayers.length, cura.read("refilled.gcode").match(/^;LAYER:/gm).length);
      assert.ok(seen.previewLayers.every((paths) => paths > 0));
    });

    for (const [name, what, told] of [
      ["noFile", "the file is missing", /Cannot read .*absent\.json/],
      ["absent", "the engine is absent", /LAYERWRIGHT_ENGINE is .* not a file/],
    ]) {
      it(`when ${what}, the user is told, and the file is saved as sliced`, () =>
        cura.assertSavedAsSliced(seen, name, told));
    }

    it("when a later script changes the retraction length, the user is told, and the infill stays as sliced", () => {
      assert.match(seen.beforeRetraction, /ChangeAtZ runs after this script/);
      assertSameBeads(sliced, movesIn("beforeRetraction"));
    });

    it("when it fails after multi-part travel, that script's changes are kept", () => {
      assert.match(seen.failsLast, /without this script's changes/);
      assertSameBeads(sliced, movesIn("failsLast"));
      assert.ok(travelOf(movesIn("failsLast")) < travelOf(sliced));
    });
  });
}
