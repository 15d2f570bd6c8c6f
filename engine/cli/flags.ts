import { type Command, InvalidArgumentError, Option } from "commander";
import { z } from "zod";
import { meshOptions, UNIT_NAMES, UP_AXES } from "../../schemas/meshes.js";

/** What `withJobFlags` adds. A method's other flags are its params. */
export interface JobFlags {
  out?: string;
  set?: string[];
  quiet?: boolean;
}

export function numberUpTo(most: number, isWhole = false): (text: string) => number {
  return (text) => {
    if ((isWhole ? /^\d+$/ : /^\d*\.?\d+$/).test(text) && Number(text) <= most) return Number(text);
    if (/^\d+,\d+$/.test(text)) throw new InvalidArgumentError("That is a decimal comma. Write a point, as in 1.5.");
    throw new InvalidArgumentError(`Give a number from 0 to ${most}.`);
  };
}

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** The flag of the param with its name, whose schema gives its help, default and choices. A number is at most `most`. */
export function paramFlag({ shape }: z.ZodObject, flags: string, most = 1e4): Option {
  const option = new Option(flags);
  const wrapper: z.ZodOptional<z.ZodType> | z.ZodDefault<z.ZodType> = shape[option.attributeName()];
  const schema = wrapper.unwrap();
  const preset = option.required && wrapper instanceof z.ZodDefault ? ` (default: ${wrapper.def.defaultValue})` : "";
  option.description = `${wrapper.description ?? schema.description}${preset}`;
  if (schema instanceof z.ZodEnum) return option.choices(schema.options.map(String));
  return schema instanceof z.ZodNumber ? option.argParser(numberUpTo(most, schema.isInt)) : option;
}

/** `params` says what `--set` can change. */
export const withJobFlags = (command: Command, params: string): Command =>
  command
    .option("--set <path=value>", `change ${params}; may be repeated`, collect)
    .option("-q, --quiet", "print only warnings and errors");

export const withMeshOptions = (command: Command): Command =>
  command
    .addOption(new Option("--unit <unit>", meshOptions.unit.description).choices(UNIT_NAMES))
    .addOption(new Option("--up <axis>", meshOptions.up.description).choices(UP_AXES))
    .option("--object <name or number>", meshOptions.object.description);
