import { z } from "zod";
import { type GivenMachine, MACHINE_NAMES, MACHINE_PRESETS } from "../../../schemas/machine-presets.js";
import { Machine } from "../../../schemas/machines.js";
import { badInput, blaming } from "../../core/errors.js";
import { validate } from "../../core/validate.js";
import { suggest } from "../../core/words.js";
import { isLoadedFile } from "../../formats/given-result.js";
import { readJson, setOwn } from "../../formats/json.js";
import { checkMachine } from "./check.js";

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** The machine in a `machine` param, whether that is a name, a file, a preset with changes or all the fields. */
export function readGivenMachine(given: GivenMachine): Machine {
  const content =
    typeof given === "string"
      ? { preset: given }
      : isLoadedFile(given)
        ? blaming(["machine"], () => readJson(given))
        : given;
  if (!isRecord(content)) throw badInput(["machine"], "expected an object {...}, as `layerwright machine` prints.");
  const { preset, ...changes } = content;
  const fields = changed(preset === undefined ? {} : presetNamed(String(preset)), changes);
  const { machine } = validate(z.object({ machine: Machine }), { machine: fields });
  checkMachine(machine);
  // A preset's fan gives way to code that sets one.
  const { filament, startCode } = machine;
  const setsFan = [...startCode, ...(filament?.heatCode ?? [])].some((line) => /^\s*M106\b/i.test(line));
  if (filament && setsFan && Object(changes.filament).fan === undefined) filament.fan = undefined;
  return machine;
}

function presetNamed(name: string): object {
  const known = MACHINE_NAMES.find((other) => other === name);
  if (known) return MACHINE_PRESETS[known];
  throw badInput(["machine"], `there is no preset ${JSON.stringify(name)}. ${suggest(name, MACHINE_NAMES)}`);
}

/** Objects merge, lists replace, and null removes. */
function changed(base: unknown, changes: unknown): unknown {
  if (!isRecord(base) || !isRecord(changes)) return changes ?? undefined;
  const merged = { ...base };
  for (const [key, value] of Object.entries(changes)) setOwn(merged, key, changed(base[key], value));
  return merged;
}
