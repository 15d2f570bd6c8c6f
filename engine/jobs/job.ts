import type { JobParams } from "../../schemas/common.js";
import type { ErrorKind } from "../core/errors.js";
import type { Figure } from "../core/planner.js";
import type { Columns } from "../fabrication/toolpath/columns.js";

/** A method's name, and its params validated and with their files read. */
export interface Job {
  method: string;
  params: JobParams;
}

export interface Progress {
  /** From 0 to 1; it never falls. */
  fraction: number;
  message: string;
}

export interface JobOptions {
  onProgress?: (progress: Progress) => void;
  /** Aborting stops the job at once, wherever it is. */
  signal?: AbortSignal;
  /** Aborting asks for the best valid plan so far. It cancels a job that is still waiting, or whose method has no such plan. */
  finish?: AbortSignal;
}

export interface Outcome<Result = { warnings: string[] }> {
  /** What `result.json` holds. */
  result: Result;
  /** The files that the result's `{file: NAME}` entries name. */
  files: Record<string, Uint8Array>;
  /** The key figures, in words. */
  figures: Figure[];
}

/** An outcome as a worker makes it: if its result has `paths`, they are still in columns. */
export interface PackedOutcome extends Outcome {
  columns?: Columns;
}

/** A part of the large buffer with this number, or at last the outcome without those buffers. */
export type OutcomePiece = { buffer: number; size: number; at: number; bytes: Uint8Array } | { rest: Uint8Array };

/** What a worker is sent: a job, and then perhaps a request to finish it early. */
export type WorkerOrder = Job | "finish";

/** What a worker sends: progress, and then an outcome in pieces, or an error. */
export type WorkerMessage =
  { progress: Progress } | { piece: OutcomePiece } | { error: { kind: ErrorKind; message: string; path?: string } };
