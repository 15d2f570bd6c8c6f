import { renameSync } from "node:fs";
import { pause } from "./pause.js";

/** What Windows says while another program, such as a virus scanner, has either file open. So may a network share. */
const IN_USE = ["EPERM", "EACCES", "EBUSY"];
/** In ms, and 3 s in all. Not tuned on Windows. `layerwright/renaming.py` has the same. */
const PAUSES = [10, 20, 40, 80, 100, ...Array<number>(11).fill(250)];

/** The engine's only way to rename. It waits a while for a file that is in use, and then throws the system's error. */
export function renamePatiently(from: string, to: string): void {
  for (const milliseconds of PAUSES) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      if (!IN_USE.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
      pause(milliseconds);
    }
  }
  renameSync(from, to);
}
