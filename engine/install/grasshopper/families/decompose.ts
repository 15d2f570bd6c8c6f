import { type Component, method, solidInputs } from "../component.js";
import { ICONS } from "../icons.js";
import { field, input, output, resultField } from "../ports.js";

const DECOMPOSE = "volume.decompose";

export const DECOMPOSITION: Component[] = method(DECOMPOSE, {
  name: "Decompose",
  panel: "Volume",
  icon: ICONS.decompose,
  call: "decompose_volume",
  inputs: [
    ...solidInputs(),
    input("printer", "none", "From Printer: its overhang, tilt, tool and layer height. With 3 axes, nothing tilts.", {
      fills: ["maxOverhang", "maxTilt", "tool", "layerHeight"],
    }),
    field(DECOMPOSE, "planes", { name: "cutting_planes" }),
    field(DECOMPOSE, "strategy"),
  ],
  outputs: [
    output("parts", "A closed mesh for each part, in build order."),
    output("directions", "A plane per part, where its first layer starts. Its normal is the build direction."),
    output("cuts", "The faces on which a part meets earlier ones, as meshes; a branch per part.", false),
    output("slices", "Closed curves at the middle of each layer; a branch per part.", false),
    output("overhang", "The faces that still lean out too far, as meshes; a branch per part.", false),
    output("supports", "Volumes under that overhang, if Decompose Settings asks for them; a branch per part."),
    output("volumes", "Of each part. In document units³."),
    output("tilts", "Each build direction's angle from the plate's normal. In degrees."),
    output("overhang_areas", "The overhang that is left in each part. In document units²."),
    resultField(DECOMPOSE, "overhangBefore"),
    resultField(DECOMPOSE, "overhangAfter"),
    resultField(DECOMPOSE, "midAirStarts"),
    resultField(DECOMPOSE, "filledHoles"),
    output("placement", "What takes the solid to where the parts are. Only the setting orient moves it."),
  ],
});
