import { type FieldRow, listFields } from "../describe/fields.js";
import { paramsSchema } from "../describe/json-schema.js";
import { findMethod, METHOD_NAMES, METHODS } from "../methods.js";

const methodList = METHOD_NAMES.map((name) => `  ${name.padEnd(20)} ${METHODS[name].summary}`).join("\n");

export const HELP = {
  main: `
Methods:
${methodList}

Examples:
  layerwright example bracket
  layerwright run bracket.json
  layerwright reorder plate.gcode --machine ender-3
  layerwright help ${METHOD_NAMES[0]}`,
  run: `
A --set path starts inside "params". Its value is JSON, or else text; null unsets the field.
A {"file": NAME} is relative to the job file, also when --set gives it.

Examples:
  layerwright run job.json -o out
  layerwright run job.json -o out --set material.tension=250 --set "grid.divisions=[12,6,6]"
  layerwright run job.json -o out --set "loadCases[0][0].force=[0,0,-500]" --set "outputs=[]"

Exit codes: 0 done, 1 no valid plan exists, 2 bad input, 3 a fault of the engine, 130 cancelled.`,
  reorder: `
If nothing is gained, the G-code stays as it is, and a warning says why. When PrusaSlicer or OrcaSlicer runs this as a
post-processing script, the file is rewritten in place.

Examples:
  layerwright reorder plate.gcode --machine ender-3 --report plate.html
  layerwright reorder plate.gcode --head my-head.json --in-place --max-band-height 5 --set travel.lift=1`,
  serve: `
The address and the token go to engine.json, in $LAYERWRIGHT_HOME or the user's state folder. With --token-file they
do not: that engine is for clients that are given its address, such as plugins at the other end of an SSH tunnel.

Examples:
  layerwright serve --idle-exit 600
  layerwright serve --port 7420 --token-file ~/.layerwright-token
  echo '{"jsonrpc": "2.0", "id": 1, "method": "rpc.discover"}' | layerwright serve --stdio`,
};

export function describeMethod(name: string): string {
  const { summary, params } = findMethod(name);
  return [`${name}: ${summary}.`, "", ...listFields(paramsSchema(params, "job")).map(describeField)].join("\n");
}

function describeField({ path, type, unit, whenLeftOut, description }: FieldRow): string {
  const preset = whenLeftOut && whenLeftOut !== "required" ? `default ${whenLeftOut}` : whenLeftOut;
  return `  ${path}  (${[type, unit, preset].filter(Boolean).join("; ")})\n      ${description}`;
}
