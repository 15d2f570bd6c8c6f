import { HEAD_PRESETS } from "../../../schemas/heads.js";
import { ASSUMED, ReorderParams } from "../../../schemas/multipart.js";
import { choice, fieldsOf, flag, number, panel, text } from "./panel.js";

/** The definition of the script's settings panel. `layerwright/cura/printer.py` reads the values by these keys. */
export function multiPartSettings(): object {
  const field = fieldsOf(ReorderParams);
  const headSize = (label: string, description: string, preset: number) =>
    number(label, { description, unit: "mm", minimum: 0, maximum: 1000 }, preset, "head == 'custom'");
  const [, block, gantry] = HEAD_PRESETS["ender-3"];

  const head = {
    description: "The shape of the print head. Use Custom if you have changed its fans, ducts or probe.",
    default: "printer",
  };
  // "3-axis" is an Ender-3, but here it would read as any printer.
  const names = Object.keys(HEAD_PRESETS).filter((name) => name !== "3-axis");
  const presets = Object.fromEntries(names.map((name) => [name, name]));

  return panel("Layerwright: multi-part travel", "LayerwrightMultiPart", {
    head: choice("Head", head, { printer: "From the printer", ...presets, custom: "Custom" }),
    head_above: headSize("Nozzle length", "From the tip up to the lowest duct, probe or heater block.", block.above),
    head_left: headSize("Head to the left", "How far the head reaches from the nozzle towards lower X.", -block.min[0]),
    head_right: headSize("Head to the right", "How far the head reaches towards higher X.", block.max[0]),
    head_front: headSize("Head to the front", "How far the head reaches towards lower Y.", -block.min[1]),
    head_back: headSize("Head to the back", "How far the head reaches towards higher Y.", block.max[1]),
    head_gantry: headSize("Gantry height", "From the tip up to the lowest rail, rod, arm or cable.", gantry.above),
    cap_bands: flag("Limit bands", "Lower bands save nearly as much, and leave more room for error."),
    max_band_height: number("Band height", field("maxBandHeight"), 5, "cap_bands"),
    own_cooling: flag("Override cooling", "Use these values in place of the profile's."),
    min_layer_time: number("Minimum layer time", field("minLayerTime"), ASSUMED.minLayerTime, "own_cooling"),
    min_speed: number("Minimum speed", field("minSpeed"), ASSUMED.minSpeed, "own_cooling"),
    own_retraction: flag("Override retraction", "Use these values for new travels, in place of the profile's."),
    retraction_length: number("Retraction distance", field("retraction.length"), 5, "own_retraction"),
    retraction_speed: number("Retraction speed", field("retraction.speed"), ASSUMED.retractionSpeed, "own_retraction"),
    lift: number("Lift", field("travel.lift"), ASSUMED.lift, "own_retraction"),
    harmless: text("Harmless macros", field("harmless").description),
  });
}
