import { PNG } from "pngjs";
import type { LoadedFile } from "../../schemas/common.js";
import { asBuffer } from "../core/bytes.js";
import { badFile, checkCount, cutShort } from "./refusals.js";

/** Each pixel's darkness on white paper, from 0 to 1, in rows from the top. */
export function readDarkness({ name, bytes }: LoadedFile): Float32Array[] {
  const buffer = asBuffer(bytes);
  if (buffer.length < 24 || buffer.toString("latin1", 1, 4) !== "PNG") {
    throw badFile(name, "is not a PNG image. Save it as one.");
  }
  checkCount(name, buffer.readUInt32BE(16) * buffer.readUInt32BE(20), "densityValues", "pixels");
  let image: PNG;
  try {
    image = PNG.sync.read(buffer);
  } catch (error) {
    if (!buffer.includes("IEND")) throw cutShort(name, "it lacks the mark that ends a PNG image");
    throw badFile(name, `is damaged (${(error as Error).message}). Save it again.`);
  }
  const { width, height, data } = image;
  return Array.from({ length: height }, (_, row) =>
    new Float32Array(width).map((_, column) => {
      const at = 4 * (row * width + column);
      return (1 - (data[at] + data[at + 1] + data[at + 2]) / 765) * (data[at + 3] / 255);
    }),
  );
}
