import { createHash } from "node:crypto";
import type { Vec2 } from "../../geometry/plane.js";
import { type Chunk, chunk, numbered, toBinary, type Value } from "./archive.js";
import type { Component } from "./component.js";
import { drawIcon } from "./icons.js";
import type { Hint, Port } from "./ports.js";
import { componentSource } from "./stubs.js";

/** Rhino 8's generic Script component, and its kind of parameter. */
export const SCRIPT_COMPONENT = { guid: "c9b2d725-6f87-4b07-af90-bd9aefef68eb" };
const SCRIPT_PARAMETER = { guid: "08908df5-fa14-4982-9ab2-1aa0927566aa" };

const HINT_IDS: Record<Hint, string> = {
  none: "6a184b65-baa3-42d1-a548-3915b401de53",
  bool: "d60527f5-b5af-4ef6-8970-5f96fe412559",
  int: "48d01794-d3d8-4aef-990e-127168822244",
  float: "9d51e32e-c038-4352-9554-f4137ca91b9a",
  str: "3aceb454-6dbd-4c5b-9b6b-e71f8c1cdf88",
  point: "e1937b56-b1da-4c12-8bd8-e34ee81746ef",
  vector: "15a50725-e3d3-4075-9f7c-142ba5f40747",
  plane: "3897522d-58e9-4d60-b38c-978ddacfedd8",
  curve: "9ba89ec2-5315-435f-a621-b66c5fa2f301",
  geometry: "c37956f4-d39c-49c7-af71-1e87f8031b26",
};

/** The same id for the same name in every build, in the form of a version 5 UUID. */
export function idOf(name: string): { guid: string } {
  const hex = createHash("sha1").update(`layerwright ${name}`).digest("hex");
  return { guid: hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-5$3-8$4-$5") };
}

export type Script = Pick<Component, "name" | "description" | "icon" | "inputs" | "outputs"> & { source: string };

export const scriptOf = (component: Component): Script => ({ ...component, source: componentSource(component) });

export interface CanvasPlace {
  /** Its ports' ids come from this, a dot, and their names. */
  id: string;
  x: number;
  y: number;
  /** The id of what is wired into each input. */
  wires: Record<string, string>;
}

/** In the canvas's pixels: the height of a port. */
const ROW = 20;
/** The width of a letter of a port's name. */
const LETTER = 7;
/** The width of the icon between the inputs and the outputs. */
const MIDDLE = 30;

export function attributes(bounds: [x: number, y: number, width: number, height: number], pivot?: Vec2): Chunk {
  const middle: Vec2 = [bounds[0] + bounds[2] / 2, bounds[1] + bounds[3] / 2];
  return chunk("Attributes", { Bounds: { drawing_rectanglef: bounds }, Pivot: { drawing_pointf: pivot ?? middle } });
}

export function sources(id: string | undefined): Record<string, Value | Value[]> {
  return { SourceCount: Number(id !== undefined), Source: id === undefined ? [] : [idOf(id)] };
}

/** A Python 3 script component, as a user object and a document both hold it. */
export function scriptChunk(tag: string, script: Script, { id, x, y, wires }: CanvasPlace): Chunk {
  const { name, description, inputs, outputs } = script;
  const [left, right] = [inputs, outputs].map(
    (ports) => LETTER * Math.max(1, ...ports.map((port) => port.name.length)),
  );
  const height = ROW * Math.max(inputs.length, outputs.length);
  const common = (port: Port) => ({
    Name: port.name,
    NickName: port.name,
    Description: port.tooltip,
    ToolTip: port.tooltip,
    InstanceGuid: idOf(`${id}.${port.name}`),
    ...sources(wires[port.name]),
  });
  const row = (from: number, width: number, i: number, count: number) => [
    attributes([from, y + (i * height) / count, width, height / count]),
  ];
  const inputChunks = inputs.map((port, i) => {
    // A script with an empty input that is not optional does not run, and could not say what is missing.
    const access = { Optional: true, AllowTreeAccess: true, ShowTypeHints: true };
    const type = { TypeHintID: { guid: HINT_IDS[port.hint] }, ScriptParamAccess: Number(port.isList) };
    return chunk("InputParam", { ...common(port), ...access, ...type }, row(x, left, i, inputs.length));
  });
  const outputChunks = outputs.map((port, i) => {
    const items = { ...common(port), Optional: false, ...(!port.isShown && { Hidden: true }) };
    return chunk("OutputParam", items, row(x + left + MIDDLE, right, i, outputs.length));
  });
  const ports = {
    InputCount: inputs.length,
    InputId: inputs.map(() => SCRIPT_PARAMETER),
    OutputCount: outputs.length,
    OutputId: outputs.map(() => SCRIPT_PARAMETER),
  };
  const own = {
    Name: name,
    NickName: name,
    Description: description,
    Tooltip: description,
    InstanceGuid: idOf(id),
    IconOverride: { drawing_bitmap: drawIcon(script.icon) },
    MarshalGuids: true,
    UsingLibraryInputParam: false,
    UsingScriptInputParam: false,
    UsingStandardOutputParam: false,
  };
  return chunk(tag, own, [
    attributes([x, y, left + MIDDLE + right, height], [x + left + MIDDLE / 2, y + height / 2]),
    chunk("ParameterData", ports, [...numbered(inputChunks), ...numbered(outputChunks)]),
    chunk("Script", { Text: Buffer.from(script.source).toString("base64"), Title: name }, [
      chunk("LanguageSpec", { Taxon: "*.*.python", Version: "3.-1" }),
    ]),
  ]);
}

/** A `.ghuser` file. */
export function userObject(component: Component): Uint8Array {
  const { name, description, panel, isSecondary, icon } = component;
  const inner = scriptChunk("UserObject", scriptOf(component), { id: name, x: 0, y: 0, wires: {} });
  return toBinary(
    chunk("UserObject", {
      BaseID: SCRIPT_COMPONENT,
      InstanceGuid: idOf(`user object ${name}`),
      Name: name,
      NickName: name,
      Description: description,
      Category: "Layerwright",
      SubCategory: panel,
      Exposure: isSecondary ? 4 : 2,
      Icon: { bytearray: drawIcon(icon) },
      Object: { bytearray: toBinary(inner) },
    }),
  );
}
