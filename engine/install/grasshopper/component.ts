import { meshOptions } from "../../../schemas/meshes.js";
import { METHODS, type MethodName } from "../../methods.js";
import { ICONS, type Icon } from "./icons.js";
import { field, type Input, input, type Output, output, remainingFields } from "./ports.js";

export interface Component {
  name: string;
  description: string;
  panel: string;
  /** It goes below the panel's first divider. */
  isSecondary?: boolean;
  icon: Icon;
  /** A name in `layerwright/rhino/components.py`. */
  call: string;
  method?: MethodName;
  inputs: Input[];
  outputs: Output[];
}

export const SHAPES = { hint: "geometry", isList: true } as const;

export const gcodeInput = (name: MethodName): Input =>
  field(name, "gcode", { more: "Give the file's path, or a plan that holds G-code." });

export const machineInput = (names: string[]): Input =>
  input("machine", "str", `${names.join(", ")}; or a machine file's path, or its JSON.`, { fills: ["machine"] });

export const solidInputs = (): Input[] => [
  // It travels as one mesh in mm with Z up, which leaves nothing for a mesh file's options to choose.
  input("solid", "geometry", "A closed Brep, mesh, extrusion or SubD.", {
    fills: ["mesh", ...Object.keys(meshOptions)],
  }),
  input("plane", "plane", "The build plate, on which the solid stands. Its normal is up. Default: the world's."),
];

const PLAN = [output("plan", "For Save, or for the next method."), output("summary", "The outcome in a sentence.")];

/** A method's component, and one for its rarely used settings. */
export function method(
  name: MethodName,
  own: Pick<Component, "name" | "panel" | "icon" | "call" | "inputs" | "outputs">,
): Component[] {
  const settings = `${own.name} Settings`;
  const filled = own.inputs.flatMap(({ fills }) => fills);
  const inputs = [...own.inputs, input("settings", "none", `From ${settings}, if you need any.`)];
  return [
    { ...own, description: `${METHODS[name].summary}.`, method: name, inputs, outputs: [...PLAN, ...own.outputs] },
    {
      name: settings,
      description: `The rarely used settings of ${own.name}.`,
      panel: own.panel,
      isSecondary: true,
      icon: ICONS.settings,
      call: "settings",
      inputs: remainingFields(name, filled),
      outputs: [output("settings", `For ${own.name}.`)],
    },
  ];
}
