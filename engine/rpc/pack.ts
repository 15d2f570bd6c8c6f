import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { fileEntries } from "../jobs/file-entries.js";
import type { Outcome } from "../jobs/job.js";

/** Gzips G-code for the wire, and renames it `.gz` in the result too. The quickest level already takes off two thirds. */
export async function packGcode({ result, files }: Outcome): Promise<Outcome["files"]> {
  const packed: Outcome["files"] = {};
  for (const [name, bytes] of Object.entries(files)) {
    if (name.endsWith(".gcode")) packed[`${name}.gz`] = await promisify(gzip)(bytes, { level: 1 });
    else packed[name] = bytes;
  }
  for (const { entry } of fileEntries(result))
    if ("file" in entry && entry.file.endsWith(".gcode")) entry.file += ".gz";
  return packed;
}
