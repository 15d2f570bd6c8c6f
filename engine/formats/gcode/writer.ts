import type { Program } from "./program.js";

/** Builds a new file from a program's lines, byte for byte, and lines of our own. */
export class LineWriter {
  private buffer: Buffer;
  private size = 0;
  /** The lines that wait to be copied: neighbours go in one piece. */
  private from = 1;
  private until = 1;

  constructor(private readonly program: Program) {
    this.buffer = Buffer.allocUnsafeSlow(Math.ceil(1.05 * program.bytes.length) + 4096);
  }

  copy(first: number, last = first): void {
    if (first !== this.until) {
      this.flush();
      this.from = first;
    }
    this.until = last + 1;
  }

  /** `text` is Latin-1, as `Program.text` gives it. */
  write(text: string): void {
    this.flush();
    const line = text + this.program.newline;
    this.reserve(line.length);
    this.size += this.buffer.write(line, this.size, "latin1");
  }

  finish(): Buffer {
    this.flush();
    return this.buffer.subarray(0, this.size);
  }

  private flush(): void {
    if (this.from === this.until) return;
    const { bytes, starts } = this.program;
    this.reserve(starts[this.until] - starts[this.from]);
    this.size += bytes.copy(this.buffer, this.size, starts[this.from], starts[this.until]);
    this.from = this.until;
  }

  private reserve(more: number): void {
    if (this.size + more <= this.buffer.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.ceil(1.25 * (this.size + more)));
    this.buffer.copy(larger, 0, 0, this.size);
    this.buffer = larger;
  }
}
