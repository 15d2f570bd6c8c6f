/** Blocks this thread. Saving is synchronous, so that no signal handler can run halfway through. */
export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
