import type { Machine } from "../../../schemas/machines.js";
import { decimal, Lines, plainText, rate } from "../../formats/program-text.js";
import { DIALECT_TRAITS } from "./dialects.js";

export const FILAMENT_DECIMALS = 5;

/**
 * Writes G-code for Marlin and RepRapFirmware, with relative E. Its header and its layers' comments are Cura's, which
 * previews and print servers read. Speeds are in units a second, and `fed` is all the filament so far, in mm.
 */
export class PrinterWriter {
  private readonly lines = new Lines();
  private readonly fan?: number;
  private layerCount = 0;
  private written = 0;
  private mostFed = 0;
  private lastFeed = "";

  constructor(
    private readonly machine: Machine,
    isDryRun = false,
  ) {
    this.fan = isDryRun ? undefined : machine.filament?.fan;
  }

  /** Lines as they are. */
  code(lines: string[]): void {
    for (const line of lines) this.lines.add(line);
    this.lastFeed = "";
  }

  comment(text: string): void {
    this.lines.add(`; ${plainText(text)}`);
  }

  setModes(): void {
    this.code(["G21", "G90", "M83"]);
  }

  /** The fan is off for the first layer, so that it sticks. */
  startLayer(): void {
    const { lines, fan } = this;
    const layer = this.layerCount++;
    lines.add(`;LAYER:${layer}`);
    if (fan !== undefined && layer < 2) lines.add(layer === 0 ? "M107" : `M106 S${Math.round(255 * fan)}`);
    lines.add(";TYPE:WALL-OUTER");
  }

  /** `axes` are words such as "X1.5 Y2", or nothing to move the filament alone, or only to set the speed. */
  move(axes: string, speed: number, fed?: number): void {
    const feed = ` F${rate(60 * speed)}`;
    const words = `${axes && " "}${axes}${fed === undefined ? "" : this.extrusion(fed)}${feed === this.lastFeed ? "" : feed}`;
    if (words) this.lines.add(`G1${words}`);
    this.lastFeed = feed;
  }

  /** The tool has left the part. What follows waits for the moves. */
  leave(): void {
    this.code(this.fan === undefined ? ["M400"] : ["M107", "M400"]);
  }

  bytes(seconds: number, layerHeight: number): Uint8Array {
    const header = [
      `;FLAVOR:${DIALECT_TRAITS[this.machine.dialect].flavor}`,
      `;TIME:${Math.round(seconds)}`,
      `;Filament used: ${decimal(this.mostFed / 1000, 6)}m`,
      `;Layer height: ${decimal(layerHeight, 6)}`,
      `;LAYER_COUNT:${this.layerCount}`,
    ];
    return this.lines.bytes(header);
  }

  /** What is rounded off one move goes into the next. */
  private extrusion(fed: number): string {
    const step = decimal(fed - this.written, FILAMENT_DECIMALS);
    this.written += Number(step);
    this.mostFed = Math.max(this.mostFed, fed);
    return ` E${step}`;
  }
}
