import { existsSync, readdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { zipSync } from "fflate";
import { badInput } from "../core/errors.js";
import { VERSION } from "../core/version.js";
import { type Bundle, engineCommand, jsonFile, PROJECT, pythonIn, under } from "./bundle.js";
import { multiPartSettings } from "./cura-settings.js";
import { placeBundle } from "./place.js";

const ID = "Layerwright";
const DESCRIPTION = "Prints several layers of one part before moving to the next, and arranges parts for that.";
/** Cura takes a plugin whose SDK has the same major as its own, and no higher a minor: 7 is Cura 4, and 8 is Cura 5. */
const SDKS = ["7.0.0", "8.0.0"];

function pluginFiles(): Bundle {
  return {
    ...pythonIn(`plugins/cura/${ID}`),
    ...under("layerwright", pythonIn("host-adapters/layerwright")),
    "plugin.json": jsonFile({
      name: ID,
      author: ID,
      version: VERSION,
      description: DESCRIPTION,
      supported_sdk_versions: SDKS,
    }),
    "resources/multi-part.json": jsonFile(multiPartSettings()),
    LICENSE: readFileSync(join(PROJECT, "LICENSE")),
  };
}

/** A `.curapackage`, to drop on Cura's window. */
export function curaPackage(): Uint8Array {
  const manifest = {
    package_id: ID,
    package_type: "plugin",
    display_name: ID,
    description: DESCRIPTION,
    package_version: VERSION,
    sdk_version: 7,
    sdk_version_semver: SDKS[0],
    website: "",
    author: { author_id: ID, display_name: ID, email: "", website: "" },
  };
  return zipSync({ "package.json": jsonFile(manifest), ...under(`files/plugins/${ID}`, pluginFiles()) });
}

/** Installs the plugin for each Cura that has been started by this user, or into one folder. Returns where. */
export function installCura(folder?: string): string[] {
  if (folder !== undefined && !existsSync(folder)) {
    throw badInput([], `${folder} does not exist. Name Cura's folder for one version, the one that holds "plugins".`);
  }
  const versions = folder === undefined ? dataFolders().flatMap(versionsIn) : [resolve(folder)];
  if (versions.length === 0) {
    const remedy = "Start Cura once, or name its folder with --folder";
    throw badInput([], `found no Cura 4.13 or 5 in ${dataFolders().join(" or ")}. ${remedy}.`);
  }
  const bundle = under(ID, { ...pluginFiles(), ...under("layerwright", engineCommand()) });
  // The same place as a package takes, so that either way of installing replaces the other.
  const targets = versions.map((version) => join(version, "plugins", ID));
  for (const target of targets) placeBundle(bundle, target);
  return targets;
}

function dataFolders(): string[] {
  const home = homedir();
  if (process.platform === "win32") return [join(process.env.APPDATA || join(home, "AppData/Roaming"), "cura")];
  if (process.platform === "darwin") return [join(home, "Library/Application Support/cura")];
  return [join(process.env.XDG_DATA_HOME || join(home, ".local/share"), "cura")];
}

function versionsIn(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names.filter((name) => /^(?:4\.13|5\.\d+)$/.test(name)).map((name) => join(folder, name));
}
