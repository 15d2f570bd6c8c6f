/** Never with an exponent, a negative zero or zeros after the last decimal. */
export function decimal(value: number, decimals: number): string {
  const rounded = Math.round(value * 10 ** decimals) / 10 ** decimals;
  // JavaScript's shortest form has an exponent only below 1e-6, and from 1e21. String() gives the same text, but V8
  // caches it, and to collect that cache took a third of the time of writing.
  return rounded === 0 || Math.abs(rounded) >= 1e-6 ? JSON.stringify(rounded) : rounded.toFixed(decimals);
}

/** A positive rate to five digits, rounded down so that it passes no limit. */
export function rate(value: number): string {
  const decimals = Math.min(12, Math.max(0, 4 - Math.floor(Math.log10(value))));
  return decimal(Math.max(1, Math.floor(value * 10 ** decimals + 1e-6)) / 10 ** decimals, decimals);
}

/** Only characters that mean nothing in any dialect's comments. */
export const plainText = (text: string): string => text.replace(/[^A-Za-z0-9 _.,:+-]/g, "?");

/** Fills the known `{name}`s. Other braces stay, as they are KRL's and RepRapFirmware's own. */
export function filled(lines: string[], values: Record<string, string>): string[] {
  return lines.map((line) =>
    line.replace(/\{(\w+)\}/g, (all, name) => (Object.hasOwn(values, name) ? values[name] : all)),
  );
}

/** Collects lines as bytes, since a program can be longer than a string may be. */
export class Lines {
  size = 0;
  private readonly chunks: Buffer[] = [];
  private pending: string[] = [];

  constructor(private readonly ending = "\n") {}

  add(line: string): void {
    this.size += Buffer.byteLength(line) + this.ending.length;
    if (this.pending.push(line) >= 2000) this.flush();
  }

  /** `header` goes before all the lines, which are handed over. */
  bytes(header: string[] = []): Uint8Array {
    this.flush();
    return Buffer.concat([Buffer.from(header.map((line) => line + this.ending).join("")), ...this.chunks.splice(0)]);
  }

  private flush(): void {
    if (this.pending.length > 0) this.chunks.push(Buffer.from(this.pending.join(this.ending) + this.ending));
    this.pending = [];
  }
}
