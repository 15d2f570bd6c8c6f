import { z } from "zod";

/** The version of `result.json`. Raise it only together with a migration. */
export const FORMAT_VERSION = 1;

/** That of a result which is given back to us. One that was written by hand need not have it. */
export const GivenVersion = z
  .literal(FORMAT_VERSION, "was written by a newer Layerwright. Update this one.")
  .optional();

/** Squares and products of numbers this large stay far from overflow. */
export const LARGEST = 1e12;

export const Real = z.number().min(-LARGEST).max(LARGEST);
export const Positive = z.number().positive().max(LARGEST);
export const Index = z.int().min(0);

export function triple<Item extends z.ZodType>(item: Item) {
  return z.tuple([item, item, item]);
}

export const Vector = triple(Real);
export const Point2 = z.tuple([Real, Real]);

export function measure(unit: string, least: number, most: number, description: string) {
  return z.number().min(least).max(most).meta({ description, unit });
}

function boxOf<Corner extends z.ZodType<number[]>>(corner: Corner) {
  return z
    .strictObject({
      min: corner.meta({ description: "The lowest corner.", unit: "mm" }),
      max: corner.meta({ description: "The highest corner.", unit: "mm" }),
    })
    .check(({ value, issues }) => {
      const { min, max } = value as { min: number[]; max: number[] };
      const axis = min.findIndex((low, i) => low > max[i]);
      if (axis < 0) return;
      const message = `min is above max in ${"xyz"[axis]} (${min[axis]} > ${max[axis]}). Swap them.`;
      issues.push({ code: "custom", input: value, message });
    });
}

export const Box = boxOf(Vector);
export const Rectangle = boxOf(Point2);

/** A refinement for an object that takes one of two keys. */
export function exactlyOne(first: string, second: string) {
  return z.refine<Record<string, unknown>>((value) => (value[first] === undefined) !== (value[second] === undefined), {
    message: `give either "${first}" or "${second}": exactly one of them.`,
  });
}

/** A file by name: relative to the job or result that holds it, or a key of `files` over RPC. */
export const FileReference = z.strictObject({ file: z.string().min(1) }).meta({ kind: "path" });
export type FileReference = z.infer<typeof FileReference>;

/** A file's content, as planners receive it. */
export interface LoadedFile {
  name: string;
  bytes: Uint8Array;
}

// A pattern with groups, as in z.base64(), overflows the stack on large files.
const Base64 = z.string().refine((text) => !/[^A-Za-z0-9+/=\r\n]/.test(text), "is not base64.");

const EncodedFile = z
  .strictObject({ name: z.string().min(1), base64: Base64 })
  .transform(({ name, base64 }): LoadedFile => ({ name, bytes: Buffer.from(base64, "base64") }));

const FileInMemory = z
  .strictObject({ name: z.string().min(1), bytes: z.custom<Uint8Array>((value) => value instanceof Uint8Array) })
  .meta({ kind: "memory" });

export const INPUT_FILE_FORMS = [FileReference, EncodedFile, FileInMemory] as const;

export const InputFile = z
  .union(INPUT_FILE_FORMS, {
    error: 'expected a file: {"file": PATH} in a job, input_file(PATH) in Python, or {"name", "base64"} over RPC.',
  })
  .meta({ kind: "file" });

/** Validated params once every file that they name has been read. */
export type Loaded<T> = T extends FileReference
  ? LoadedFile
  : T extends Uint8Array
    ? T
    : T extends object
      ? { [Key in keyof T]: Loaded<T[Key]> }
      : T;

/** The param by which a caller picks the files to make, by extension. */
export function outputs<const Kinds extends readonly [string, ...string[]]>(kinds: Kinds) {
  return z
    .array(z.enum(kinds))
    .default([...kinds])
    .describe("The kinds of file to make. The others are skipped, which saves their time.");
}

/** The param of a method that can finish early. `jobs/` keeps the clock, so that no planner has to. */
export const TimeLimit = measure(
  "s",
  0,
  1e6,
  "After this long, the search ends with the best valid plan so far. By default none.",
).optional();

/** What `jobs/` reads of any method's params. */
export interface JobParams {
  outputs: string[];
  timeLimit?: z.infer<typeof TimeLimit>;
}

/** The fields that every result starts with. */
export function resultHeader<const Method extends string>(method: Method) {
  return {
    formatVersion: z.literal(FORMAT_VERSION).describe("The version of this format."),
    method: z.literal(method).describe("The method that made this result."),
    warnings: z.array(z.string()).describe("What to know before using the result."),
    summary: z.string().describe("The outcome in a sentence, for a host to show."),
  };
}
