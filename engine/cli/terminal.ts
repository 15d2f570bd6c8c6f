import type { Progress } from "../jobs/job.js";

/** In characters. It leaves most of an 80-column line for the message. */
const BAR_WIDTH = 24;
const ERASE_LINE = "\r\x1b[K";

/** Text that may quote a user's file, with nothing left in it that a terminal would act on. */
export function printable(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, "\uFFFD");
}

export interface ProgressDisplay {
  show(progress: Progress): void;
  finish(): void;
}

/** A bar on a terminal; elsewhere, a line for each new message. */
export function progressDisplay(stream: NodeJS.WriteStream): ProgressDisplay {
  const percent = (fraction: number) => `${Math.floor(100 * fraction)}%`.padStart(4);
  if (stream.isTTY && process.env.TERM !== "dumb") {
    return {
      show({ fraction, message }) {
        const bar = "█".repeat(Math.round(BAR_WIDTH * fraction)).padEnd(BAR_WIDTH, "░");
        stream.write(
          ERASE_LINE + `${bar} ${percent(fraction)} ${printable(message)}`.slice(0, (stream.columns || 80) - 1),
        );
      },
      finish: () => stream.write(ERASE_LINE),
    };
  }
  let last = "";
  return {
    show({ fraction, message }) {
      if (message !== last) stream.write(`${percent(fraction)} ${printable(message)}\n`);
      last = message;
    },
    finish() {},
  };
}
