import { deflateRawSync } from "node:zlib";
import { toBase64 } from "../../core/bytes.js";
import { escapeXml } from "../../formats/xml.js";

/** Grasshopper's archive is a tree of chunks and items, stored as binary (`.ghuser`) or as XML (`.ghx`). */
export interface Chunk {
  name: string;
  /** Only where the name repeats. */
  index?: number;
  items: ArchiveItem[];
  chunks: Chunk[];
}

export interface ArchiveItem {
  name: string;
  index?: number;
  value: Value;
}

/** A bare number is an int32. */
export type Value =
  | string
  | boolean
  | number
  | { guid: string }
  | { single: number }
  | { double: number }
  | { date: bigint }
  | { bytearray: Uint8Array }
  | { drawing_bitmap: Uint8Array }
  | { drawing_point: [x: number, y: number] }
  | { drawing_pointf: [x: number, y: number] }
  | { drawing_rectanglef: [x: number, y: number, width: number, height: number] }
  | { drawing_color: [alpha: number, red: number, green: number, blue: number] }
  | { version: [major: number, minor: number, revision: number] };

/** An array among the items becomes one item per element, with its index. */
export function chunk(name: string, items: Record<string, Value | Value[]>, chunks: Chunk[] = []): Chunk {
  const flat = Object.entries(items).flatMap(([key, value]) =>
    Array.isArray(value) ? value.map((each, index) => ({ name: key, index, value: each })) : [{ name: key, value }],
  );
  return { name, items: flat, chunks };
}

export const numbered = (chunks: Chunk[]): Chunk[] => chunks.map((each, index) => ({ ...each, index }));

const ints = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer);
const floats = (...values: number[]) => Buffer.from(Float32Array.from(values).buffer);
const sized = (bytes: Uint8Array) => Buffer.concat([ints(bytes.length), bytes]);
const elements = (names: string[], values: number[]) =>
  names.map((name, i) => `<${name}>${values[i]}</${name}>`).join("");
const base64 = (tag: string, bytes: Uint8Array) => `<${tag} length="${bytes.length}">${toBase64(bytes)}</${tag}>`;

/** As .NET writes a string: its length in groups of seven bits, lowest first, and then UTF-8. */
function text(value: string): Buffer {
  const bytes = Buffer.from(value);
  const length: number[] = [];
  let left = bytes.length;
  for (; left > 127; left >>= 7) length.push(128 | (left & 127));
  return Buffer.concat([Buffer.from([...length, left]), bytes]);
}

/** .NET reverses the bytes of the first three groups. */
function guid(value: string): Buffer {
  const groups = value.split("-").map((group) => Buffer.from(group, "hex"));
  return Buffer.concat(groups.map((group, i) => (i < 3 ? group.reverse() : group)));
}

function encode(value: Value): [type: string, code: number, binary: Buffer, xml: string] {
  if (typeof value === "string") return ["string", 10, text(value), escapeXml(value)];
  if (typeof value === "boolean") return ["bool", 1, Buffer.from([Number(value)]), String(value)];
  if (typeof value === "number") return ["int32", 3, ints(value), String(value)];
  const [type] = Object.keys(value);
  if ("guid" in value) return [type, 9, guid(value.guid), value.guid];
  if ("single" in value) return [type, 5, floats(value.single), String(value.single)];
  if ("double" in value) return [type, 6, Buffer.from(Float64Array.of(value.double).buffer), String(value.double)];
  if ("date" in value) return [type, 8, Buffer.from(BigInt64Array.of(value.date).buffer), String(value.date)];
  if ("bytearray" in value) return [type, 20, sized(value.bytearray), base64("stream", value.bytearray)];
  if ("drawing_bitmap" in value) return [type, 37, sized(value.drawing_bitmap), base64("bitmap", value.drawing_bitmap)];
  if ("drawing_point" in value)
    return [type, 30, ints(...value.drawing_point), elements([..."XY"], value.drawing_point)];
  if ("drawing_pointf" in value)
    return [type, 31, floats(...value.drawing_pointf), elements([..."XY"], value.drawing_pointf)];
  if ("version" in value)
    return [type, 80, ints(...value.version), elements(["Major", "Minor", "Revision"], value.version)];
  if ("drawing_color" in value) {
    return [type, 36, Buffer.from(value.drawing_color.toReversed()), `<ARGB>${value.drawing_color.join(";")}</ARGB>`];
  }
  return [type, 35, floats(...value.drawing_rectanglef), elements([..."XYWH"], value.drawing_rectanglef)];
}

function binaryOf({ name, index = -1, items, chunks }: Chunk): Buffer[] {
  const itemBytes = items.flatMap((item) => {
    const [, code, binary] = encode(item.value);
    return [text(item.name), ints(item.index ?? -1, code), binary];
  });
  return [text(name), ints(index, items.length, chunks.length), ...itemBytes, ...chunks.flatMap(binaryOf)];
}

export function toBinary(root: Chunk): Uint8Array {
  return deflateRawSync(Buffer.concat(binaryOf(root)));
}

function xmlOf({ name, index, items, chunks }: Chunk, tag = "chunk"): string[] {
  const indexOf = (given?: number) => (given === undefined ? "" : ` index="${given}"`);
  const inside = (lines: string[]) => lines.map((line) => `  ${line}`);
  const group = (kind: string, count: number, lines: string[]) =>
    count > 0 ? [`<${kind} count="${count}">`, ...inside(lines), `</${kind}>`] : [];
  const itemLines = items.map((item) => {
    const [type, code, , xml] = encode(item.value);
    return `<item name="${item.name}"${indexOf(item.index)} type_name="gh_${type}" type_code="${code}">${xml}</item>`;
  });
  const chunkLines = chunks.flatMap((each) => xmlOf(each));
  const content = [...group("items", items.length, itemLines), ...group("chunks", chunks.length, chunkLines)];
  return [`<${tag} name="${name}"${indexOf(index)}>`, ...inside(content), `</${tag}>`];
}

export function toXml(root: Chunk): Uint8Array {
  return Buffer.from(
    ['<?xml version="1.0" encoding="utf-8" standalone="yes"?>', ...xmlOf(root, "Archive"), ""].join("\n"),
  );
}
