// With $DRIVER_SCREENSHOT set to a file, the driver takes the picture for the docs.
import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { VERSION } from "#engine/core/version";
import { curaPackage } from "#engine/install/cura";
import { HEAD_PRESETS } from "#schemas/heads";
import { CURAS, newCura } from "#test/cura";
import { assertSameBeads, firstCollision, movesOf, passesOf, secondsOf, travelOf } from "#test/gcode-reference";
import { stlFile } from "#test/meshes";

function assertNear(actual, expected) {
  for (const [i, value] of actual.flat(2).entries()) assert.ok(Math.abs(value - expected.flat(2)[i]) < 1e-2);
}

/** Somebody else's script, which only its setting gives away. */
const TOWER = `
from ..Script import Script

class Tower(Script):
    def getSettingData(self):
        first = {"label": "First", "description": "Where it starts.", "type": "int", "default_value": 5}
        return {"name": "Tower", "key": "Tower", "metadata": {}, "version": 2, "settings": {"first_layer": first}}

    def execute(self, data):
        return data
`;

for (const release of CURAS) {
  const cura = newCura(release, [
    await stlFile((M) => M.cube([30, 30, 8]), "block.stl"),
    await stlFile((M) => M.cylinder(10, 20, 20, 6), "hexagon.stl"),
    // Too long for the bed unless it is turned, and not the same from both ends.
    await stlFile((M) => M.cube([235, 5, 6]).add(M.cube([5, 12, 6])), "rule.stl"),
  ]);
  writeFileSync(join(cura.folder, "plugin.curapackage"), curaPackage());
  mkdirSync(join(cura.data, "scripts"));
  writeFileSync(join(cura.data, "scripts/Tower.py"), TOWER);
  assert.deepEqual((await cura.play("install")).pending, ["Layerwright"]);
  const seen = await cura.play("use");
  const sliced = movesOf(cura.read("sliced.gcode"));

  describe(`Cura ${release.version}`, () => {
    it("the package installs, with its script and its menu", () => {
      assert.equal(seen.scriptName, "Layerwright: multi-part travel");
      assert.ok(seen.status.includes(`running, version ${VERSION}`), seen.status);
    });

    it("arranging puts the parts where the engine says, inside Cura's build area, in one undo step", () => {
      assert.match(seen.arrange, /Placed 3 parts/);
      assert.deepEqual(seen.outside, [false, false, false]);
      assert.ok(seen.placements.some(({ turn }) => turn % 90 !== 0));
      const expected = seen.placements.map(({ part, turn, move }) => {
        const [cos, sin] = [Math.cos((turn * Math.PI) / 180), Math.sin((turn * Math.PI) / 180)];
        return seen.loaded[part].map(([x, up, z]) => [cos * x + sin * z + move[0], up, -(sin * x - cos * z + move[1])]);
      });
      assertNear(seen.arranged, expected);
      assertNear(seen.undone, seen.loaded);
    });

    it("the saved file has the same beads, less travel, no collision, and Cura's cooling", () => {
      assert.match(seen.reordered, /Travel falls from/);
      const saved = movesOf(cura.read("reordered.gcode"));
      assertSameBeads(sliced, saved);
      assert.equal(firstCollision(saved, HEAD_PRESETS["ender-3"])?.line, undefined);
      assert.ok(travelOf(saved) < 0.9 * travelOf(sliced) && secondsOf(saved) < secondsOf(sliced));
      const passes = passesOf(saved);
      assert.ok(passes.some(({ z }, i) => passes[i + 1]?.z < z));
      assert.ok(passes.every(({ z, seconds }, i) => seconds > 7.5 || !(passes[i + 1]?.z > z)));
      assert.match(cura.read("reordered.gcode"), /^;FLAVOR[\s\S]{0,400};POSTPROCESSED[\s\S]*;End of Gcode/);
    });

    it("Cura's preview opens the saved file, with something in every layer", () => {
      assert.equal(seen.previewLayers.length, cura.read("reordered.gcode").match(/^;LAYER:/gm).length);
      assert.ok(seen.previewLayers.every((paths) => paths > 0));
    });

    it("Cura's progress script works after ours", () => {
      const shares = [...cura.read("withProgress.gcode").matchAll(/^M73 P(\d+)/gm)].map(([, share]) => Number(share));
      assert.match(seen.withProgress, /Travel falls from/);
      assert.ok(shares.length > 50 && shares.at(-1) >= 99);
      assert.deepEqual(
        shares,
        shares.toSorted((a, b) => a - b),
      );
    });

    for (const [name, what, told] of [
      ["beforePause", "a pause script comes after ours", /PauseAtHeight runs after this script/],
      ["beforeTower", "an unknown script that works by layer comes after ours", /Tower runs after this script/],
      ["slow", "the engine is too slow", /time limit of 0.001 s/],
      ["absent", "the engine is absent", /LAYERWRIGHT_ENGINE is .* not a file/],
    ]) {
      it(`when ${what}, the user is told, and the file is saved as sliced`, () =>
        cura.assertSavedAsSliced(seen, name, told));
    }

    it("without the engine, the menu says so", () => {
      for (const answer of [seen.absentArrange, seen.absentStatus]) assert.match(answer, /not a file/);
    });
  });
}
