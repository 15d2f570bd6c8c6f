import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { badInput } from "../core/errors.js";
import { CURA } from "../install/cura.js";
import { type Host, thisComputer } from "../install/host.js";
import { RHINO } from "../install/rhino.js";
import { causeOf } from "../jobs/disk.js";
import { printable } from "./terminal.js";

export const HOSTS = { cura: CURA, rhino: RHINO };
export type HostName = keyof typeof HOSTS;

export function install(name: HostName, given?: string): void {
  const host = HOSTS[name];
  const folders = foldersOf(host, given);
  if (folders.length === 0)
    throw badInput(
      [],
      `${host.whyAbsent(thisComputer())}. If you have it, start it once, or name its folder with --folder.`,
    );
  const places = folders.map((folder) => changing(host, folder, host.install));
  console.log(
    printable(["Installed into:", ...places.map((place) => `  ${place}`), ...host.nextSteps(places)].join("\n")),
  );
}

export function uninstall(name: HostName, given?: string): void {
  const host = HOSTS[name];
  const folders = foldersOf(host, given);
  const cleared = folders.filter((folder) => changing(host, folder, host.uninstall));
  const lines = [
    ...cleared.map((folder) => `Removed from ${folder}`),
    ...folders
      .filter(host.installed)
      .map((folder) => `${host.name} itself installed the plugin in ${folder}. Remove it in its package manager.`),
  ];
  console.log(printable(lines.join("\n") || `Nothing of ours is installed in ${host.name}.`));
}

function foldersOf(host: Host, given?: string): string[] {
  if (given === undefined) return host.find(thisComputer());
  if (!existsSync(given)) throw badInput([], `--folder ${given}: there is no such folder.`);
  return [resolve(given)];
}

function changing<T>(host: Host, folder: string, change: (folder: string) => T): T {
  try {
    return change(folder);
  } catch (error) {
    throw badInput([], `cannot change ${folder}: ${causeOf(error)}. Close ${host.name}, and try again.`);
  }
}
