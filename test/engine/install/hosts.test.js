import assert from "node:assert/strict";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { it } from "node:test";
import { VERSION } from "#engine/core/version";
import { CURA } from "#engine/install/cura";
import { placeBundle } from "#engine/install/place";
import { RHINO } from "#engine/install/rhino";
import { BIN, layerwright, scratch } from "#test/processes";

function write(path, content = "") {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}
const everythingIn = (folder) => readdirSync(folder, { recursive: true }).sort();
const onLinux = { skip: process.platform !== "linux" };

for (const [platform, data] of [
  ["win32", "AppData/Roaming"],
  ["darwin", "Library/Application Support"],
]) {
  it(`finds the hosts where ${platform} keeps them`, () => {
    const computer = { platform, home: scratch(), env: {} };
    assert.deepEqual([RHINO.find(computer), CURA.find(computer)], [[], []]);
    for (const folder of ["McNeel/Rhinoceros/8.0", "cura/5.9", "cura/4.8"])
      write(join(computer.home, data, folder, "settings"));
    assert.deepEqual(RHINO.find(computer), [join(computer.home, data, "McNeel/Rhinoceros")]);
    assert.deepEqual(CURA.find(computer), [join(computer.home, data, "cura/5.9")]);
  });
}

it("install rhino replaces an older version, and uninstall removes only what we put there", async () => {
  const folder = scratch();
  const ours = join(folder, "packages/8.0/layerwright");
  for (const path of ["8.0/scripts/mine.py", "packages/8.0/other/manifest.txt"]) write(join(folder, path));
  const before = everythingIn(folder);
  const command = (name) => layerwright([name, "rhino", "--folder", folder]).ended;
  placeBundle({ "lib/old.py": Buffer.from("") }, join(ours, "0.0.1"));

  assert.match((await command("install")).stdout, /LwSetup\.py/);
  assert.deepEqual(readdirSync(ours).sort(), [VERSION, "manifest.txt"]);
  const library = readFileSync(join(folder, "8.0/scripts/python-3_layerwright.pth"), "utf8").trim();
  assert.deepEqual(RHINO.installed(folder), { version: VERSION, library: join(library, "layerwright") });
  assert.deepEqual(JSON.parse(readFileSync(join(library, "layerwright/engine-command.json"))), [process.execPath, BIN]);
  write(join(library, "layerwright/rhino/__pycache__/job.pyc"));
  await command("uninstall");
  assert.deepEqual(everythingIn(folder), before);

  await command("install");
  write(join(ours, VERSION, "examples/mine.gh"));
  await command("install");
  await command("uninstall");
  assert.deepEqual(everythingIn(ours), [VERSION, join(VERSION, "examples"), join(VERSION, "examples/mine.gh")]);
  assert.match((await command("uninstall")).stdout, /Nothing of ours/);
});

it("the doctor follows Cura's plugin from missing to installed to broken to removed", onLinux, async () => {
  const data = scratch();
  const env = { ...process.env, XDG_DATA_HOME: data, LAYERWRIGHT_HOME: scratch(), LAYERWRIGHT_ENGINE: "", PATH: "" };
  const run = (...args) => layerwright(args, { env }).ended;
  const assertDoctor = async (code, said) => {
    const outcome = await run("doctor");
    assert.match(outcome.stdout, said);
    assert.equal(outcome.code, code);
  };
  assert.match((await run("install", "cura")).stderr, /found no Cura/);
  assert.match((await run("install", "rhino")).stderr, /Windows and macOS only/);
  await assertDoctor(0, /^ok +Node.*\nok +Engine .* ran a trial job\nok +No engine is running/);

  for (const path of ["4.13/plugins/Other/plugin.json", "5.10/plugins/Other/plugin.json"])
    write(join(data, "cura", path));
  const before = everythingIn(data);
  await assertDoctor(1, /mend +Cura in .*4\.13 has no plugin\n +Run `layerwright install cura`/);
  await run("install", "cura");
  await assertDoctor(0, /ok +Cura in .*5\.10 has the plugin/);
  write(join(data, "cura/5.10/plugins/Layerwright/Layerwright/layerwright/engine-command.json"), '["/moved/node"]');
  await assertDoctor(1, /5\.10 has the plugin .* cannot find an engine/);
  await run("uninstall", "cura");
  assert.deepEqual(everythingIn(data), before);
});
