// `layerwright/output_folder.py` does the same for Python, and the tests hold both to the same cases.
import { existsSync, lstatSync, mkdirSync, realpathSync, rmdirSync } from "node:fs";
import { dirname, join, parse, resolve } from "node:path";
import { type Digests, earlierFiles, hasDigest, RECEIPT_FILE, receiptFor, writeDigested } from "./receipt.js";
import { renamePatiently } from "./rename.js";
import { awaitTurn, withStaging } from "./staging.js";

/** Each file whole, or a piece at a time. */
export type Contents = [name: string, bytes: Uint8Array | Iterable<Uint8Array>][];
type Move = (from: string, to: string) => void;

/**
 * Puts files in a folder, in their order, in place of those of the run before: all, or none and the folder as it was.
 * Gives what the user should know about files of their own. The paths in `inputs` count as theirs.
 */
export function fillFolder(directory: string, contents: Contents, inputs: string[]): string[] {
  const created = mkdirSync(resolve(directory), { recursive: true });
  try {
    return withStaging(directory, (staging) => {
      const digests: Digests = contents.map(([name, bytes]) => [name, writeDigested(join(staging, name), bytes)]);
      // The receipt goes first, so that it covers whatever a run that is killed has put in place.
      const all: Digests = [
        [RECEIPT_FILE, writeDigested(join(staging, RECEIPT_FILE), receiptFor(digests))],
        ...digests,
      ];
      awaitTurn(staging);
      return allOrNone((move) => {
        const warnings = makeRoom(directory, staging, all, inputs, move);
        for (const [name] of all) move(join(staging, name), join(directory, name));
        return warnings;
      });
    });
  } catch (error) {
    if (created) removeEmptyFolders(resolve(directory), created);
    throw error;
  }
}

/** Nothing of the user's goes into `staging`, even for a moment: that is removed if this run is killed. */
function makeRoom(directory: string, staging: string, contents: Digests, inputs: string[], move: Move): string[] {
  const at = (name: string) => join(directory, name);
  const statsOf = (name: string) => lstatSync(at(name), { throwIfNoEntry: false });
  const folder = contents.find(([name]) => statsOf(name)?.isDirectory());
  if (folder) throw new Error(`${folder[0]} there is a folder`);

  const read = inputs.filter((path) => existsSync(path)).map((path) => realpathSync.native(path));
  const isInput = (name: string) => read.includes(realpathSync.native(at(name)));
  const discard = (name: string) => move(at(name), join(staging, `${name}.replaced`));
  const earlier = [...earlierFiles(directory)].filter(([name]) => !isInput(name));
  for (const [name, isAsWritten] of earlier) if (isAsWritten) discard(name);

  const warnings: string[] = [];
  for (const [name, digest] of contents.filter(([each]) => statsOf(each))) {
    if (name === RECEIPT_FILE || (hasDigest(at(name), digest) && !isInput(name))) {
      discard(name);
      continue;
    }
    const { name: stem, ext } = parse(name);
    let kept = `${stem}.kept${ext}`;
    for (let n = 2; statsOf(kept) || contents.some(([each]) => each === kept); n++) kept = `${stem}.kept-${n}${ext}`;
    move(at(name), at(kept));
    warnings.push(`The ${name} that was in ${directory} may be your own work, so it is kept as ${kept}.`);
  }
  for (const [name] of earlier.filter(([each]) => statsOf(each)))
    warnings.push(`${name} in ${directory} is no part of this result. It is left there, as you may have edited it.`);
  return warnings;
}

function allOrNone<T>(work: (move: Move) => T): T {
  const moves: [from: string, to: string][] = [];
  try {
    return work((from, to) => {
      renamePatiently(from, to);
      moves.push([from, to]);
    });
  } catch (error) {
    for (const [from, to] of moves.reverse()) {
      try {
        renamePatiently(to, from);
      } catch {
        // The rest can still go back, and the first error is the one to report.
      }
    }
    throw error;
  }
}

/** From `innermost` out to `outermost`. Another run may have put its own files there meanwhile. */
function removeEmptyFolders(innermost: string, outermost: string): void {
  try {
    rmdirSync(innermost);
  } catch {
    return;
  }
  if (innermost.length > outermost.length) removeEmptyFolders(dirname(innermost), outermost);
}
