import { FORMAT_VERSION } from "../../schemas/common.js";

export interface Context {
  /**
   * Reports the share done, from 0 to 1. Call it often: it is cheap, and it is where a job whose caller
   * has gone stops.
   */
  progress(fraction: number, message: string): void;
  /** Whether the caller's time is up, or it has asked for the best plan so far. A planner that improves a valid plan asks between steps. */
  shouldFinish?(): Promise<boolean>;
}

/** A key figure in words, for the terminal and the report. */
export interface Figure {
  label: string;
  value: string;
  note?: string;
}

export interface Plan<Result> {
  result: Result;
  figures: Figure[];
  /** A maker for each `{file: NAME}` in the result. Only those that the caller wants are called; bytes are always wanted. */
  files: Record<string, Uint8Array | ((context: Context) => Promise<Uint8Array>)>;
}

/** The fields that every result starts with. */
export function headerOf<const Method extends string>(method: Method, warnings: string[], summary: string) {
  return { formatVersion: FORMAT_VERSION, method, warnings, summary } as const;
}

/** A planner touches no file, socket or clock, and verifies its guarantee before it returns. */
export type Planner<Params, Result> = (params: Params, context: Context) => Promise<Plan<Result>>;

/** A context whose 0 to 1 fills `from` to `to` of its parent's. */
export function stage(context: Context, from: number, to: number): Context {
  return { ...context, progress: (fraction, message) => context.progress(from + (to - from) * fraction, message) };
}
