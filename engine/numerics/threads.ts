import { availableParallelism } from "node:os";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";

export const CORES = availableParallelism();

/** An object whose methods may run in another thread. */
export interface Remote<T> {
  call<Name extends keyof T & string>(
    name: Name,
    ...values: T[Name] extends (...given: infer Given) => unknown ? Given : never
  ): Promise<T[Name] extends (...given: never[]) => infer Result ? Awaited<Result> : never>;
  close(): void;
}

export function inThisThread<T>(object: T): Remote<T> {
  return { call: async (name, ...values) => Reflect.apply(object[name] as () => never, object, values), close() {} };
}

/** Makes `new module[className](setup)` in a thread of its own. Calls are answered in order. */
export function inThread<T>(module: string, className: string, setup: unknown): Remote<T> {
  const worker = new Worker(new URL(import.meta.url), {
    workerData: { remote: { module, className, setup } },
    execArgv: [],
  });
  const waiting: { resolve(value: never): void; reject(error: unknown): void }[] = [];
  let failure: unknown;
  worker.on("message", (value) => waiting.shift()?.resolve(value as never));
  worker.on("error", (error) => {
    failure = error;
    for (const { reject } of waiting.splice(0)) reject(error);
  });
  return {
    call: (name, ...values) =>
      new Promise((resolve, reject) => {
        if (failure) return reject(failure);
        waiting.push({ resolve, reject });
        worker.postMessage({ name, values });
      }),
    close: () => void worker.terminate(),
  };
}

if (!isMainThread && workerData?.remote) {
  const { module, className, setup } = workerData.remote;
  import(module).then((exports) => {
    const object = new exports[className](setup);
    parentPort?.on("message", async ({ name, values }) => parentPort?.postMessage(await object[name](...values)));
  });
}
