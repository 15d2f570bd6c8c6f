import { PNG } from "pngjs";
import type { LoadedFile } from "../../schemas/common.js";
import { LIMITS } from "../../schemas/limits.js";
import { badInput } from "../core/errors.js";
import { formatNumber } from "../core/words.js";
import { cutShort } from "./cut-short.js";

/** Each pixel's darkness on white paper, from 0 to 1, in rows from the top. */
export function readDarkness({ name, bytes }: LoadedFile): Float32Array[] {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (buffer.length < 24 || buffer.toString("latin1", 1, 4) !== "PNG") {
    throw badInput([], `${name} is not a PNG image. Save it as one.`);
  }
  if (buffer.readUInt32BE(16) * buffer.readUInt32BE(20) > LIMITS.densityValues.value) {
    throw badInput([], `${name} has more than the limit of ${formatNumber(LIMITS.densityValues.value)} pixels.`);
  }
  let image: PNG;
  try {
    image = PNG.sync.read(buffer);
  } catch (error) {
    if (!buffer.includes("IEND")) throw cutShort(name, "it lacks the mark that ends a PNG image");
    throw badInput([], `${name} is damaged (${(error as Error).message}). Save it again.`);
  }
  const { width, height, data } = image;
  return Array.from({ length: height }, (_, row) =>
    new Float32Array(width).map((_, column) => {
      const at = 4 * (row * width + column);
      return (1 - (data[at] + data[at + 1] + data[at + 2]) / 765) * (data[at + 3] / 255);
    }),
  );
}
