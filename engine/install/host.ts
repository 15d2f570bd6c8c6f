import { homedir } from "node:os";
import { join } from "node:path";

/** What decides where a host keeps its files. */
export interface Computer {
  platform: NodeJS.Platform;
  home: string;
  env: NodeJS.ProcessEnv;
}

export const thisComputer = (): Computer => ({ platform: process.platform, home: homedir(), env: process.env });

/** Where programs keep a user's data. */
export function dataFolder({ platform, home, env }: Computer): string {
  if (platform === "win32") return env.APPDATA || join(home, "AppData/Roaming");
  if (platform === "darwin") return join(home, "Library/Application Support");
  return env.XDG_DATA_HOME || join(home, ".local/share");
}

/** A program that takes a plugin. Each `folder` is the host's own, for one of its installations. */
export interface Host {
  name: string;
  find(computer: Computer): string[];
  /** What to say when `find` gives nothing. */
  whyAbsent(computer: Computer): string;
  /** Gives where the plugin went. */
  install(folder: string): string;
  /** Gives whether anything of ours was there. */
  uninstall(folder: string): boolean;
  /** The installed plugin's version, and the folder of its Python package. */
  installed(folder: string): { version: string; library: string } | undefined;
  /** What the user does after installing. */
  nextSteps(places: string[]): string[];
}
