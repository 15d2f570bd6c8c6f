import type { LoadedFile } from "../../../schemas/common.js";
import { LIMITS } from "../../../schemas/limits.js";
import { countOf, formatNumber } from "../../core/words.js";
import { isFar } from "../../geometry/local-frame.js";
import { boundsOfMesh, type Mesh, trianglesOf } from "../../geometry/mesh.js";
import { normalOf } from "../../geometry/vector.js";
import { rewelded, weld } from "../../geometry/weld.js";
import { badFile, cutShort } from "../refusals.js";
import { isText } from "../text.js";
import { checkTriangleCount, type Model, type ModelObject, NumberList, plainObject } from "./model.js";
import { roundingOfDoubles, roundingOfFloats } from "./rounding.js";
import { Scanner } from "./scanner.js";

/** 80 bytes of free text, then the triangle count. */
const HEADER_BYTES = 84;
/** A normal and three corners as float32, then two spare bytes. */
const RECORD_BYTES = 50;
/** STL has no unit, but a header can say one. */
const IN_MM = /\bunits?\s*[:=]\s*mm\b/i;
const OUR_HEADER = "Layerwright, units: mm";

/** Binary files often start with "solid" too, so the body decides. */
export function readStl(file: LoadedFile): Model {
  const header = Buffer.from(file.bytes.subarray(0, HEADER_BYTES));
  const fitsExactly =
    header.length === HEADER_BYTES && file.bytes.length === HEADER_BYTES + RECORD_BYTES * header.readUInt32LE(80);
  const isBinary = fitsExactly || !isText(file.bytes);
  return {
    format: isBinary ? "binary STL" : "ASCII STL",
    ...(IN_MM.test(header.toString("latin1")) && { unit: { name: "mm", millimetres: 1 } }),
    ...(isBinary ? readBinary(file) : readAscii(file)),
    notes: [],
  };
}

type StlContent = Pick<Model, "objects" | "rounding" | "signOfCut">;

function solidOf(name: string, corners: Float32Array | Float64Array): ModelObject {
  return { ...plainObject(name, weld(corners)), triangleCount: corners.length / 9 };
}

function readBinary({ name, bytes }: LoadedFile): StlContent {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const held = Math.floor((bytes.length - HEADER_BYTES) / RECORD_BYTES);
  if (held < 0) throw badFile(name, "is too short to be an STL file: it is cut short, or is not one. Export it again.");
  const declared = view.getUint32(HEADER_BYTES - 4, true);
  if (declared > held) {
    const counts = `its header counts ${countOf(declared, "triangle")}, and it has room for ${formatNumber(held)}`;
    // Four bytes of any other file nearly always make a count that no mesh has.
    if (declared <= LIMITS.fileBytes.value / RECORD_BYTES) throw cutShort(name, counts);
    throw badFile(name, `is cut short or is not STL: ${counts}. Export it again as STL.`);
  }
  // Some writers never go back to fill in the count.
  if (declared === 0 && held > 0 && (bytes.length - HEADER_BYTES) % RECORD_BYTES !== 0)
    throw badFile(name, "is cut short or is not STL: it ends in the middle of a triangle. Export it again as STL.");
  const count = declared || held;
  checkTriangleCount(name, count);
  const corners = new Float32Array(9 * count);
  for (let i = 0, at = HEADER_BYTES + 12; i < corners.length; at += RECORD_BYTES) {
    for (let k = 0; k < 9; k++) corners[i++] = view.getFloat32(at + 4 * k, true);
  }
  // A download that stops may leave the file at its full size.
  const endsInZeros = count > 0 && corners.subarray(-9).every((value) => value === 0);
  return {
    objects: [solidOf("", corners)],
    rounding: roundingOfFloats(corners),
    signOfCut: endsInZeros ? "it ends in zeros" : undefined,
  };
}

function readAscii(file: LoadedFile): StlContent {
  const words = new Scanner(file);
  const corners = new NumberList();
  const solids = [{ name: "", from: 0 }];
  const checkWhole = () => {
    if (corners.length % 9) throw words.refuse("a facet ends in the middle of a triangle");
  };
  let within: "file" | "solid" | "facet" = "file";
  let wholeCorners = 0;
  while (words.nextWord()) {
    if (words.is("vertex")) {
      within = "facet";
      for (let k = 0; k < 3 && words.nextWord(); k++) corners.push(words.number());
    } else if (words.is("facet")) {
      // Text that only has the word in it is no STL.
      if (within === "solid") within = "facet";
    } else if (words.is("endloop") || words.is("endfacet")) {
      within = "solid";
      wholeCorners = corners.length;
      checkWhole();
      checkTriangleCount(file.name, corners.length / 9);
    } else if (words.is("solid") || words.is("endsolid")) {
      const [isStart, { end }] = [words.is("solid"), words];
      within = isStart ? "solid" : "file";
      const name = words.restOfLine();
      // The whole file may be on one line.
      if (/\bfacet\s+normal\b/i.test(name)) words.end = end;
      if (isStart) solids.push({ name: words.end === end ? "" : name, from: corners.length - (corners.length % 9) });
    }
  }
  if (within === "facet")
    throw cutShort(file.name, `it ends in the middle of a triangle, after ${countOf(wholeCorners / 9, "whole one")}`);
  checkWhole();
  const objects = solids
    .map(({ name, from }, i) => solidOf(name, corners.values().subarray(from, solids[i + 1]?.from)))
    .filter(({ triangleCount }) => triangleCount > 0);
  return {
    objects,
    rounding: roundingOfDoubles(corners.values(), words.digitsKept),
    signOfCut: within === "solid" ? 'it has no "endsolid" at its end' : undefined,
  };
}

/** Binary, unless the mesh is so far from the origin that only text can hold its digits. */
export function writeStl(mesh: Mesh): Uint8Array {
  return isFar(boundsOfMesh(mesh)) ? writeAscii(mesh) : writeBinary(mesh);
}

function writeAscii(mesh: Mesh): Uint8Array {
  // Far out, corners that were a hair apart have become one.
  const facets = Array.from(trianglesOf(rewelded(mesh)), (corners) => {
    const normal = normalOf(corners).map((part) => part.toFixed(6));
    const vertices = corners.map((corner) => `vertex ${corner.join(" ")}\n`);
    return Buffer.from(`facet normal ${normal.join(" ")}\nouter loop\n${vertices.join("")}endloop\nendfacet\n`);
  });
  return Buffer.concat([Buffer.from(`solid ${OUR_HEADER}\n`), ...facets, Buffer.from(`endsolid ${OUR_HEADER}\n`)]);
}

function writeBinary(mesh: Mesh): Uint8Array {
  const count = mesh.triangles.length / 3;
  const bytes = Buffer.alloc(HEADER_BYTES + RECORD_BYTES * count);
  bytes.write(OUR_HEADER.padEnd(HEADER_BYTES - 4));
  let at = bytes.writeUInt32LE(count, HEADER_BYTES - 4);
  for (const corners of trianglesOf(mesh)) {
    for (const vector of [normalOf(corners), ...corners]) {
      for (const value of vector) at = bytes.writeFloatLE(value, at);
    }
    at += 2;
  }
  return bytes;
}
