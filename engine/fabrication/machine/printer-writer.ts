import type { Machine } from "../../../schemas/machines.js";
import { decimal, Lines, plainText, rate } from "../../formats/program-text.js";
import { DIALECT_TRAITS } from "./dialects.js";

export const FILAMENT_DECIMALS = 5;

/**
 * Writes G-code for Marlin and RepRapFirmware, with relative E. Its header and its layers' comments are Cura's, which
 * previews and print servers read. Speeds are in units a second, and `fed` is all the filament so far, in mm.
 */
export function printerWriter({ dialect, filament }: Machine, isDryRun = false) {
  const lines = new Lines();
  const fan = isDryRun ? undefined : filament?.fan;
  let [layerCount, written, mostFed, lastFeed] = [0, 0, 0, ""];
  /** What is rounded off one move goes into the next. */
  const extrusion = (fed: number) => {
    const step = decimal(fed - written, FILAMENT_DECIMALS);
    written += Number(step);
    mostFed = Math.max(mostFed, fed);
    return ` E${step}`;
  };
  const code = (given: string[]) => {
    for (const line of given) lines.add(line);
    lastFeed = "";
  };
  return {
    code,
    comment: (text: string) => lines.add(`; ${plainText(text)}`),
    setModes: () => code(["G21", "G90", "M83"]),
    /** The fan is off for the first layer, so that it sticks. */
    startLayer(): void {
      const layer = layerCount++;
      lines.add(`;LAYER:${layer}`);
      if (fan !== undefined && layer < 2) lines.add(layer === 0 ? "M107" : `M106 S${Math.round(255 * fan)}`);
      lines.add(";TYPE:WALL-OUTER");
    },
    /** `axes` are words such as "X1.5 Y2", or nothing to move the filament alone, or only to set the speed. */
    move(axes: string, speed: number, fed?: number): void {
      const feed = ` F${rate(60 * speed)}`;
      const words = `${axes && " "}${axes}${fed === undefined ? "" : extrusion(fed)}${feed === lastFeed ? "" : feed}`;
      if (words) lines.add(`G1${words}`);
      lastFeed = feed;
    },
    /** The tool has left the part. What follows waits for the moves. */
    leave: () => code(fan === undefined ? ["M400"] : ["M107", "M400"]),
    bytes: (seconds: number, layerHeight: number): Uint8Array =>
      lines.bytes([
        `;FLAVOR:${DIALECT_TRAITS[dialect].flavor}`,
        `;TIME:${Math.round(seconds)}`,
        `;Filament used: ${decimal(mostFed / 1000, 6)}m`,
        `;Layer height: ${decimal(layerHeight, 6)}`,
        `;LAYER_COUNT:${layerCount}`,
      ]),
  };
}
