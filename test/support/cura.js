import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BIN, ROOT, scratch, start } from "#test/processes";

/** Debian 12's Cura, and Debian 13's. */
export const CURAS = [
  { version: "4.13", settingVersion: 19, program: "cura", remedy: "On Debian, .ci/run installs it." },
  { version: "5.0", settingVersion: 20, program: join(ROOT, ".cura-5/cura"), remedy: "Run scripts/unpack-cura-5.sh." },
];

const preferences = ({ version, settingVersion }) => `[general]
version = 7
accepted_user_agreement = True
last_run_version = ${version}.0
auto_slice = False
[metadata]
setting_version = ${settingVersion}
[info]
automatic_update_check = False
send_slice_info = False
asked_send_slice_info = True
`;

/** All that would reach for the network or for devices. */
const DISABLED = [
  "UpdateChecker",
  "FirmwareUpdateChecker",
  "SliceInfoPlugin",
  "SentryLogger",
  "Toolbox",
  "Marketplace",
  "CuraDrive",
  "DigitalLibrary",
  "UM3NetworkPrinting",
  "USBPrinting",
  "RemovableDriveOutputDevice",
];

/** A folder for PATH, with the system's programs but for Node and what comes with it. */
function programsButNode() {
  const folder = scratch();
  for (const name of readdirSync("/usr/bin"))
    if (!/^(?:node|nodejs|js|npm|npx|corepack|layerwright)$/.test(name))
      symlinkSync(join("/usr/bin", name), join(folder, name));
  return folder;
}

/** One of `CURAS` in a home of its own, with the driver of `test/hosts/cura-driver` and these meshes to load. */
export function newCura(release, meshes, { hasNode = true } = {}) {
  const { version, program, remedy } = release;
  assert.equal(spawnSync("which", [program]).status, 0, `This needs Cura ${version}. ${remedy}`);
  assert.equal(spawnSync("which", ["xvfb-run"]).status, 0, "This needs xvfb-run. On Debian, .ci/run installs it.");
  const folder = scratch();
  const places = {
    XDG_CONFIG_HOME: "config",
    XDG_DATA_HOME: "data",
    XDG_CACHE_HOME: "cache",
    XDG_RUNTIME_DIR: "run",
    LAYERWRIGHT_HOME: "state",
  };
  const env = {
    ...process.env,
    ...Object.fromEntries(Object.entries(places).map(([name, place]) => [name, join(folder, place)])),
    HOME: folder,
    // Debian's Cura starts whichever python3 comes first, and needs the system's.
    PATH: `/usr/bin:${process.env.PATH}`,
    LIBGL_ALWAYS_SOFTWARE: "1",
    LAYERWRIGHT_ENGINE: BIN,
    DRIVER_FOLDER: folder,
    ...(hasNode ? {} : { PATH: programsButNode(), LAYERWRIGHT_ENGINE: undefined }),
  };
  const [config, data] = ["config", "data"].map((place) => join(folder, place, "cura", version));
  for (const place of [config, env.XDG_RUNTIME_DIR]) mkdirSync(place, { recursive: true, mode: 0o700 });
  writeFileSync(join(config, "cura.cfg"), preferences(release));
  writeFileSync(join(config, "plugins.json"), JSON.stringify({ disabled: DISABLED, to_install: {}, to_remove: [] }));
  cpSync(join(ROOT, "test/hosts/cura-driver"), join(data, "plugins/Driver"), { recursive: true });
  for (const { name, bytes } of meshes) writeFileSync(join(folder, name), bytes);
  const read = (name) => readFileSync(join(folder, name), "utf8");

  async function launch(scenario) {
    rmSync(join(folder, "seen.json"), { force: true });
    // Cura reads G-code for its preview only when it has a window.
    const window = scenario === "install" ? ["--headless"] : [];
    const args = ["-a", "-s", "-screen 0 1400x860x24", "timeout", "-k", "5", "400", program, ...window];
    const { stderr } = await start("xvfb-run", args, { env: { ...env, DRIVER_SCENARIO: scenario } }).ended;
    if (existsSync(join(folder, "state/engine.json"))) spawnSync("kill", [JSON.parse(read("state/engine.json")).pid]);
    return existsSync(join(folder, "seen.json")) ? JSON.parse(read("seen.json")) : { crash: stderr.slice(-3000) };
  }

  /** Gives what the driver saw. Cura itself crashes once in a while, which earns a second try. */
  async function play(scenario) {
    let seen = await launch(scenario);
    if (seen.crash !== undefined) seen = await launch(scenario);
    assert.equal(seen.error ?? seen.crash, undefined);
    assert.equal(seen.version, `${version}.0`);
    return seen;
  }

  /** A script failed in the save of this name: the user was `told` why, and the G-code is the slicer's. */
  function assertSavedAsSliced(seen, name, told) {
    assert.match(seen[name], /saved as sliced/);
    assert.match(seen[name], told);
    assert.ok(read(`${name}.gcode`).replace(";POSTPROCESSED\n", "").startsWith(read("sliced.gcode")));
  }
  return { folder, data, env, read, play, assertSavedAsSliced };
}
