// A program as it could be written for 0.1.0. It is only compiled. Add to it for a new release, and change nothing.
import {
  type ErrorKind,
  type Figure,
  LayerwrightError,
  type MethodName,
  type Outcome,
  type Params,
  type Progress,
  type Result,
  type RunOptions,
  run,
  save,
  VERSION,
} from "layerwright";

const method = "truss.orient" satisfies MethodName;
const params: Params<typeof method> = { plan: { file: "result.json" } };
const { signal } = new AbortController();
const onProgress = ({ fraction, message }: Progress): void => console.log(fraction.toFixed(2), message.trim());
const options: RunOptions = { directory: ".", signal, finish: signal, onProgress };
const kinds: ErrorKind[] = ["badInput", "noPlan", "cancelled", "internal"];

try {
  const outcome: Outcome<Result<typeof method>> = await run(method, params, options);
  const { label, value, note }: Figure = outcome.figures[0];
  const report: Uint8Array = outcome.files["report.html"];
  console.log(VERSION.trim(), label.trim(), value.trim(), note?.trim(), report, outcome.result.volume.toFixed(1));
  save(await run(method, { plan: { name: "result.json", bytes: report } }), "out");
  save({ result: outcome.result, files: {} }, "out");
  const byHand: Outcome = { result: { warnings: [] }, files: {}, figures: [{ label: "Mass", value: "1 g" }] };
  save(byHand, "out");
} catch (error) {
  if (error instanceof LayerwrightError) console.log(kinds.indexOf(error.kind), error.path?.trim(), error.message);
  throw new LayerwrightError("badInput", "A cause.", "a.path");
}
