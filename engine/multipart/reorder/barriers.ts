import type { ReorderResult } from "../../../schemas/multipart.js";

export type OrderBarrier = ReorderResult["kept"][number];

/** The lines that tie the layers beside them to the slicer's order. */
export class OrderBarriers {
  readonly lines: number[] = [];
  private readonly byKind = new Map<string, OrderBarrier>();

  /** Lines of one kind are counted together, under the first. */
  add(line: number, kind: string, reason: string): void {
    this.lines.push(line);
    const kept = this.byKind.get(kind) ?? { line, count: 0, reason };
    this.byKind.set(kind, kept);
    kept.count++;
  }

  list(): OrderBarrier[] {
    return [...this.byKind.values()].sort((a, b) => a.line - b.line);
  }
}
