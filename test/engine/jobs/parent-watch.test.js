import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { pathToFileURL } from "node:url";
import { TINY } from "#test/problems";
import { isAlive, layerwright, scratch, until } from "#test/processes";

/** Stands in for a solve that never reports progress and never yields, so that only the watch can end it. */
const SOLVE_FOR_EVER = `
  process.send = () => {
    writeFileSync("worker.pid", String(process.pid));
    for (;;);
  };`;

/** The worker has run none of its own code when its parent dies. */
const START_LATE = `
  const parent = process.ppid;
  writeFileSync("worker.pid", String(process.pid));
  while (process.ppid === parent);
  setImmediate(() => setInterval(() => {}, 1000));`;

for (const [when, code] of Object.entries({ "in an endless solve": SOLVE_FOR_EVER, "as it starts": START_LATE })) {
  it(`a worker ends with a parent that is killed ${when}`, async () => {
    const cwd = scratch();
    const [preload, pidFile] = [join(cwd, "preload.mjs"), join(cwd, "worker.pid")];
    const isWorker = 'process.send && process.argv[1].includes("worker-main")';
    writeFileSync(preload, `import { writeFileSync } from "node:fs"; if (${isWorker}) { ${code} }`);
    writeFileSync(join(cwd, "job.json"), JSON.stringify({ method: "truss.optimize", params: TINY.params }));
    const env = { ...process.env, NODE_OPTIONS: `--import=${pathToFileURL(preload)}` };
    const { child } = layerwright(["run", "job.json"], { cwd, env });
    const worker = await until(() => existsSync(pidFile) && Number(readFileSync(pidFile)));
    child.kill("SIGKILL");
    await until(() => !isAlive(worker)).catch((error) => {
      process.kill(worker, "SIGKILL");
      throw error;
    });
  });
}
