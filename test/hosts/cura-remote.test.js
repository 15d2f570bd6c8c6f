import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { unzipSync } from "fflate";
import { CURA } from "#engine/install/cura";
import { CURAS, newCura } from "#test/cura";
import { stlFile } from "#test/meshes";
import { scratch } from "#test/processes";
import { startFarEngine } from "#test/rpc";

for (const release of CURAS) {
  const far = await startFarEngine(scratch(), "--host", "127.0.0.2");
  const address = far.url.slice("ws://".length);
  const cura = newCura(release, [
    await stlFile((M) => M.cube([30, 30, 6]), "block.stl"),
    await stlFile((M) => M.cylinder(6, 20, 20, 6), "hexagon.stl"),
  ]);
  CURA.install(cura.data);
  Object.assign(cura.env, { DRIVER_ADDRESS: address, DRIVER_TOKEN: far.token });
  const seen = await cura.play("remote").finally(() => far.child.kill());

  describe(`Cura ${release.version}`, () => {
    it("the menu and the script use the engine that Engine settings names, until its address is cleared", () => {
      assert.ok(seen.chosen.includes(`at ${address}.`), seen.chosen);
      assert.match(seen.arrange, /Placed 2 parts/);
      assert.match(seen.reordered, /Travel falls from/);
      assert.match(seen.local, /on this computer/);
    });

    it("a slip keeps the window open, and a wrong token is told, with no local engine in its place", () => {
      assert.deepEqual(seen.swapped, [true, "The engine's address must be a host and a port, as in 127.0.0.1:7420."]);
      assert.match(seen.wrongToken, /refused the token/);
      assert.match(seen.refused, /saved as sliced.*refused the token/);
      assert.equal(seen.hadLocalEngine, false);
    });

    it("the token is in no G-code, project, preference, log or message", () => {
      const names = readdirSync(cura.folder, { recursive: true }).filter((name) =>
        statSync(join(cura.folder, name), { throwIfNoEntry: false })?.isFile(),
      );
      const files = {
        ...Object.fromEntries(names.map((name) => [name, readFileSync(join(cura.folder, name))])),
        ...unzipSync(readFileSync(join(cura.folder, "project.3mf"))),
      };
      for (const name of [
        "reordered.gcode",
        "Cura/preferences.cfg",
        `config/cura/${release.version}/cura.cfg`,
        `data/cura/${release.version}/cura.log`,
      ])
        assert.ok(files[name]?.length > 0, name);
      // Cura breaks the settings at the end of G-code into lines.
      const holdsToken = (name) => String(Buffer.from(files[name])).replaceAll("\n;SETTING_3 ", "").includes(far.token);
      assert.deepEqual(Object.keys(files).filter(holdsToken), []);
    });
  });
}
