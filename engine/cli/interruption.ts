/** In ms. Under npm one Ctrl-C comes twice: from the terminal, and passed on by npm. */
const ECHO = 250;

/** Aborts on the first Ctrl-C, so that the command can clean up. A second one ends the process as usual. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(name, () => controller.abort());
  return controller.signal;
}

/** The first Ctrl-C asks for the best plan so far. A second, or any other signal, cancels. */
export function gradualInterruption(): { signal: AbortSignal; finish: AbortSignal } {
  const [cancel, finish] = [new AbortController(), new AbortController()];
  for (const name of ["SIGTERM", "SIGHUP"]) process.once(name, () => cancel.abort());
  let firstAt: number | undefined;
  process.on("SIGINT", function onInterrupt() {
    firstAt ??= performance.now();
    if (performance.now() - firstAt < ECHO) return finish.abort();
    process.off("SIGINT", onInterrupt);
    cancel.abort();
  });
  return { signal: cancel.signal, finish: finish.signal };
}
