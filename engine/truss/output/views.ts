import { formatNumber } from "../../core/words.js";
import type { DrawingLayer } from "../../geometry/drawing.js";
import type { Item, View } from "../../report/model.js";
import { radiusOf } from "../members.js";
import type { Assessment } from "../printing/assess.js";
import { byRole, drawOutline, layerOf, type TrussDrawing, type TrussScene } from "./scene.js";

/** The report's 3D views; the first answers what the method was asked. */
export function trussViews({ result, printing }: TrussScene, drawing: TrussDrawing): View[] {
  const boundary = [points("cones", drawing.supports), ...outlines(drawing.domain), ...outlines(drawing.keepOuts)];
  const forceView = (name: string, only?: number): View => {
    const objects = drawing.loads.objects.filter(({ data }) => only === undefined || data.loadCase === only);
    const members = byRole(drawing.members, only).map(struts);
    return { name, items: [...members, arrows({ ...drawing.loads, objects }), ...boundary] };
  };
  const cases = result.members[0].forces.map((_, c) => forceView(`Case ${c}`, c));
  const forces = [forceView("Forces"), ...(cases.length > 1 ? cases : [])];
  const printed = printing ? printingViews(drawing, printing) : [];
  const whole: View = { name: "Solid", items: [meshes("meshes", drawing.solid)] };
  return result.method === "truss.orient" ? [...printed, ...forces, whole] : [...forces, ...printed, whole];
}

function printingViews(drawing: TrussDrawing, { printing }: Assessment): View[] {
  const limit = `${formatNumber(printing.maxOverhang)}°`;
  const those = (isPrintable: boolean) => drawing.members.filter(({ member }) => member.printable === isPrintable);
  const members = [
    struts(layerOf(`Within ${limit}, or on the plate`, "#1fa6a0", those(true))),
    struts(layerOf(`Overhang past ${limit}`, "#f0641e", those(false))),
    points("balls", { ...drawing.starts, name: "Starts in mid-air" }),
  ];
  const directions = arrows(drawing.directions);
  const edges = drawing.directions.objects.flatMap(({ box, name }) => drawOutline({ box }, name));
  const zones = outlines(layerOf("Zones in use", drawing.domain.colour, edges));
  return [
    { name: "Overhang", items: [...members, directions] },
    ...(printing.axes === 5 ? [{ name: "Zones", items: [...members, directions, ...zones] }] : []),
    { name: "Print surfaces", items: [...members, meshes("sheets", drawing.surfaces)] },
  ];
}

function struts({ name: label, colour, objects }: ReturnType<typeof byRole>[number]): Item {
  const parts = objects.map(({ shape, member, note }) => ({ ends: shape.line, radius: radiusOf(member), note }));
  return { kind: "struts", label, colour, parts };
}

function arrows({ name: label, colour, objects }: TrussDrawing["loads" | "directions"]): Item {
  return { kind: "arrows", label, colour, parts: objects.map(({ shape, note }) => ({ ends: shape.arrow, note })) };
}

function points(kind: "cones" | "balls", { name: label, colour, objects }: TrussDrawing["starts"]): Item {
  return { kind, label, colour, parts: objects.map(({ shape, note }) => ({ at: shape.point, note })) };
}

function meshes(kind: "meshes" | "sheets" | "ghosts", { name: label, colour, objects }: DrawingLayer): Item {
  return { kind, label, colour, meshes: [...objects].flatMap(({ shape }) => ("mesh" in shape ? shape.mesh : [])) };
}

function outlines(layer: TrussDrawing["domain"]): Item[] {
  const parts = layer.objects.flatMap(({ shape }) => ("line" in shape ? { ends: shape.line } : []));
  return [{ kind: "lines", label: layer.name, colour: layer.colour, parts }, meshes("ghosts", layer)];
}
