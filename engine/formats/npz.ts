// NumPy's .npz: a zip of .npy files, each a line of text and then an array's own bytes (NumPy Enhancement Proposal 1).
import { Zip, ZipDeflate } from "fflate";
import { badInput } from "../core/errors.js";
import type { Archive } from "./zip.js";

/** By NumPy's names for them. Node runs on little-endian machines alone, but for IBM's. */
const ARRAY_TYPES = { "<f8": Float64Array, "<f4": Float32Array, "<u4": Uint32Array };
export type NumberType = keyof typeof ARRAY_TYPES;
type ArrayOf<Type extends NumberType> = InstanceType<(typeof ARRAY_TYPES)[Type]>;

const MAGIC = "\x93NUMPY\x01\x00";
/** In bytes: the magic, the length of the text, and the text with its padding. */
const HEADER = 128;
/** In bytes: how much is deflated at a time. */
const CHUNK = 2 ** 20;

/** An array as the chunks of a .npy file, with `width` numbers in each row. */
export function npyOf(
  values: Float64Array | Float32Array | Uint32Array,
  type: NumberType,
  width: number,
): Uint8Array[] {
  const shape = `(${values.length / width},${width > 1 ? ` ${width}` : ""})`;
  const text = `{'descr': '${type}', 'fortran_order': False, 'shape': ${shape}, }`;
  const header = Buffer.from(`${`${MAGIC}  ${text}`.padEnd(HEADER - 1)}\n`, "latin1");
  header.writeUInt16LE(HEADER - MAGIC.length - 2, MAGIC.length);
  return [header, new Uint8Array(values.buffer, values.byteOffset, values.byteLength)];
}

export function writeNpz(entries: Record<string, Uint8Array[]>): Uint8Array {
  const chunks: Uint8Array[] = [];
  const zip = new Zip((_, chunk) => chunks.push(chunk));
  for (const [name, parts] of Object.entries(entries)) {
    // With the earliest date that a zip can hold, the same arrays give the same file.
    const entry = Object.assign(new ZipDeflate(name, { level: 1 }), { mtime: new Date(1980, 0, 2) });
    zip.add(entry);
    for (const part of parts) for (let at = 0; at < part.length; at += CHUNK) entry.push(part.subarray(at, at + CHUNK));
    entry.push(new Uint8Array(), true);
  }
  zip.end();
  return Buffer.concat(chunks);
}

/** An array's numbers, row by row. */
export async function readNpy<Type extends NumberType>(
  archive: Archive,
  name: string,
  type: Type,
): Promise<ArrayOf<Type>> {
  const bytes = await archive.whole(`${name}.npy`);
  const start = bytes.length > MAGIC.length + 2 ? MAGIC.length + 2 + bytes.readUInt16LE(MAGIC.length) : 0;
  const text = bytes.toString("latin1", 0, start);
  const Type = ARRAY_TYPES[type];
  const count = (bytes.length - start) / Type.BYTES_PER_ELEMENT;
  const isWhole = Number.isInteger(count) && count >= 0 && start % 8 === 0;
  if (!text.startsWith(MAGIC) || !text.includes(`'${type}'`) || !text.includes("False") || !isWhole)
    throw badInput([], `its array ${name} must be of NumPy's type ${type}, and in C order.`);
  return new Type(bytes.buffer as ArrayBuffer, start, count) as ArrayOf<Type>;
}
