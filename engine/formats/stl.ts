import type { LoadedFile } from "../../schemas/common.js";
import { badInput } from "../core/errors.js";
import { countOf, formatNumber } from "../core/words.js";
import { type Mesh, trianglesOf, weld } from "../geometry/mesh.js";
import { cross, norm, scale, subtract } from "../geometry/vector.js";
import { decodeText, placeOf } from "./text.js";

/** 80 bytes of free text, then the triangle count. */
const HEADER_BYTES = 84;
/** A normal and three corners as float32, then two spare bytes. */
const RECORD_BYTES = 50;

export function readStl(file: LoadedFile): Mesh {
  const corners = isText(file.bytes) ? readAscii(file) : readBinary(file);
  if (!corners.every((value) => Math.abs(value) < 1e12)) {
    throw badInput([], `${file.name} has a coordinate that is not a usable number. Export it again.`);
  }
  const mesh = weld(corners);
  if (mesh.triangles.length === 0) throw badInput([], `${file.name} holds no triangles. Export the mesh as STL.`);
  return mesh;
}

/** Binary files often start with "solid" too, so the body decides: binary ones hold control bytes. */
function isText(bytes: Uint8Array): boolean {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: control characters are what is looked for
  return !/[\x00-\x08]/.test(decodeText(bytes.subarray(0, 1024)));
}

function readBinary({ name, bytes }: LoadedFile): Float64Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const held = Math.floor((bytes.length - HEADER_BYTES) / RECORD_BYTES);
  if (held < 0) throw badInput([], `${name} is too short to be an STL file. Export it again.`);
  const declared = view.getUint32(HEADER_BYTES - 4, true);
  if (declared > held) {
    const counts = `its header counts ${countOf(declared, "triangle")}, and it has room for ${formatNumber(held)}`;
    throw badInput([], `${name} is cut short or is not STL: ${counts}. Export it again as STL.`);
  }
  return new Float64Array(9 * declared).map((_, i) =>
    view.getFloat32(HEADER_BYTES + RECORD_BYTES * Math.floor(i / 9) + 12 + 4 * (i % 9), true),
  );
}

function readAscii({ name, bytes }: LoadedFile): Float64Array {
  const text = decodeText(bytes).replace(/^[ \t]*(end)?solid\b[^\r\n]*/gim, "");
  const corners: number[] = [];
  for (const match of text.matchAll(/\bvertex\s+(\S+)\s+(\S+)\s+(\S+)/gi)) {
    for (const word of match.slice(1)) {
      if (Number.isNaN(Number(word))) {
        const cause = /^[-+]?\d+,\d/.test(word) ? "has a decimal comma" : "is not a number";
        const place = `${name}, line ${placeOf(text, match.index).line}`;
        throw badInput([], `${place}: "${word.slice(0, 40)}" ${cause}. Export it again as binary STL.`);
      }
      corners.push(Number(word));
    }
  }
  if (corners.length % 9) throw badInput([], `${name} ends in the middle of a triangle. Export it again.`);
  return Float64Array.from(corners);
}

export function writeStl(mesh: Mesh): Uint8Array {
  const count = mesh.triangles.length / 3;
  const bytes = Buffer.alloc(HEADER_BYTES + RECORD_BYTES * count);
  bytes.write("Layerwright, units: mm".padEnd(HEADER_BYTES - 4));
  let at = bytes.writeUInt32LE(count, HEADER_BYTES - 4);
  for (const [a, b, c] of trianglesOf(mesh)) {
    const normal = cross(subtract(b, a), subtract(c, a));
    for (const vector of [scale(normal, 1 / (norm(normal) || 1)), a, b, c]) {
      for (const value of vector) at = bytes.writeFloatLE(value, at);
    }
    at += 2;
  }
  return bytes;
}
