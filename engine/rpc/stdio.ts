import type { Readable, Writable } from "node:stream";
import { Session } from "./session.js";

const NEWLINE = 0x0a;

/**
 * One JSON message per line. When the input ends, jobs under way are still answered, so that requests can be piped
 * in; when the output breaks, the client has gone and they are cancelled.
 */
export async function serveStreams(input: Readable, output: Writable, messageLimit?: number): Promise<void> {
  const session = new Session((text) => output.write(`${text}\n`), messageLimit);
  output.on("error", () => {
    session.close();
    input.destroy();
  });
  const unanswered = new Set<Promise<void>>();
  try {
    for await (const line of readLines(input, session.messageLimit)) {
      if (line === undefined) session.refuseOversized();
      else if (line) {
        const answer = session.receive(line).finally(() => unanswered.delete(answer));
        unanswered.add(answer);
      }
    }
  } catch {
    session.close();
  }
  await Promise.all(unanswered);
}

/** Each line, trimmed; or `undefined` as soon as one passes the limit, and the rest of that one is dropped unread. */
async function* readLines(input: Readable, limit: number): AsyncGenerator<string | undefined> {
  let parts: Buffer[] = [];
  let size = 0;
  const take = () => {
    const line = Buffer.concat(parts).toString().trim();
    [parts, size] = [[], 0];
    return line;
  };
  for await (const chunk of input as AsyncIterable<Buffer>) {
    for (let start = 0; start < chunk.length; ) {
      const newline = chunk.indexOf(NEWLINE, start);
      const part = chunk.subarray(start, newline < 0 ? undefined : newline);
      const wasWithin = size <= limit;
      size += part.length;
      if (size <= limit) parts.push(part);
      else if (wasWithin) {
        parts = [];
        yield undefined;
      }
      if (newline >= 0) yield take();
      start += part.length + 1;
    }
  }
  yield take();
}
