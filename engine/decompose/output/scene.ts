import type { DecomposeParams, DecomposeResult } from "../../../schemas/decompose.js";
import { largest } from "../../core/lists.js";
import { formatNumber, formatPoint } from "../../core/words.js";
import { boxCentre, boxDiagonal } from "../../geometry/box.js";
import type { Colour, DrawingLayer, DrawingObject } from "../../geometry/drawing.js";
import { boundsOfMesh, heightsAlong, type Mesh, splitMesh, triangleAt } from "../../geometry/mesh.js";
import { closed, perimeter, simplifyArea } from "../../geometry/plane.js";
import { add, dot, scale, subtract, type Vec3 } from "../../geometry/vector.js";
import type { Item, Report } from "../../report/model.js";
import { SlicePlanes } from "../slices.js";
import { formatArea } from "./figures.js";

const PALETTE: Colour[] = [
  "#8d99a8",
  "#1f7ae0",
  "#2f9e63",
  "#d9a521",
  "#8e5bd0",
  "#20a9b5",
  "#c9699e",
  "#7f8f2a",
  "#a8683c",
];
const OVERHANG = "#d6453d";
const SUPPORT = "#e08a3c";

/** A part in the user's coordinates, with the faces that overhang. */
export interface Shown {
  mesh: Mesh;
  overhanging: number[];
  support?: Mesh;
}

export interface PartsScene {
  whole: Shown;
  parts: Shown[];
}

function facesOf(mesh: Mesh, isPicked: (face: number) => boolean): Mesh[] {
  return splitMesh(mesh, (face) => (isPicked(face) ? 0 : -1));
}

/** The sound faces, and those that overhang. */
function sorted({ mesh, overhanging }: Shown): Mesh[][] {
  const hanging = new Set(overhanging);
  return [false, true].map((hangs) => facesOf(mesh, (face) => hanging.has(face) === hangs));
}

function arrowOf(mesh: Mesh, direction: Vec3, length: number): [Vec3, Vec3] {
  const middle = boxCentre(boundsOfMesh(mesh));
  const reach = largest(heightsAlong(mesh, direction)) - dot(middle, direction);
  return [add(middle, scale(direction, reach)), add(middle, scale(direction, reach + length))];
}

export function decomposeDrawing(result: DecomposeResult, scene: PartsScene): DrawingLayer[] {
  const size = boxDiagonal(boundsOfMesh(scene.whole.mesh));
  const layers: DrawingLayer[] = [];
  const [cuts, arrows, slices, overhang, supports] = [0, 1, 2, 3, 4].map((): DrawingObject[] => []);
  for (const [i, shown] of scene.parts.entries()) {
    const { mesh, support } = shown;
    const { direction, cuts: planes } = result.parts[i];
    const [name, data] = [`Part ${i + 1}`, { part: i, direction: formatPoint(direction) }];
    const objectsOf = (meshes: Mesh[]) => meshes.map((each) => ({ name, data, shape: { mesh: each } }));
    layers.push({ name, colour: PALETTE[i % PALETTE.length], objects: objectsOf([mesh]) });
    const isCut = (face: number) =>
      planes.some(({ point, normal }) =>
        triangleAt(mesh, face).every((corner) => Math.abs(dot(subtract(corner, point), normal)) < 1e-5 * size),
      );
    cuts.push(...objectsOf(facesOf(mesh, isCut)));
    overhang.push(...objectsOf(sorted(shown)[1]));
    supports.push(...objectsOf(support ? [support] : []));
    arrows.push({ name, data, shape: { arrow: arrowOf(mesh, direction, size / 8) } });
    const across = new SlicePlanes(mesh, direction, result.layerHeight, Infinity);
    for (const [layer, rings] of across.slice(mesh).entries()) {
      for (const ring of simplifyArea(rings, 1e-7 * size).filter((each) => perimeter([each]) > 1e-4 * size)) {
        const polyline = closed(ring).map((point) => across.inWorld(point, layer));
        slices.push({ name: `${name}, layer ${layer + 1}`, data: { ...data, layer }, shape: { polyline } });
      }
    }
  }
  return [
    ...layers,
    { name: "Cuts", colour: "#1b1f24", hidden: true, objects: cuts },
    { name: "Directions", colour: "#1b1f24", objects: arrows },
    { name: "Slices", colour: "#6b7280", hidden: true, objects: slices },
    { name: "Overhang", colour: OVERHANG, hidden: true, objects: overhang },
    { name: "Supports", colour: SUPPORT, objects: supports },
  ];
}

export function decomposeReport(result: DecomposeResult, params: DecomposeParams, scene: PartsScene): Report {
  const size = boxDiagonal(boundsOfMesh(scene.whole.mesh));
  const origin = boxCentre(boundsOfMesh(scene.parts[0].mesh));
  const parts = scene.parts.flatMap((shown, i): Item[] => {
    const { direction } = result.parts[i];
    const outward = subtract(boxCentre(boundsOfMesh(shown.mesh)), origin);
    const apart = i === 0 ? undefined : add(scale(outward, 0.4), scale(direction, size / 10));
    const [sound, hanging] = sorted(shown);
    const [label, colour] = [`Part ${i + 1}`, PALETTE[i % PALETTE.length]];
    return [
      { kind: "meshes", label, colour, apart, meshes: sound },
      {
        kind: "arrows",
        label,
        colour,
        apart,
        parts: [{ ends: arrowOf(shown.mesh, direction, size / 8), note: `${label}: ${formatPoint(direction)}` }],
      },
      { kind: "meshes", label: "Overhang left", colour: OVERHANG, apart, meshes: hanging },
      { kind: "glass", label: "Supports", colour: SUPPORT, apart, meshes: shown.support ? [shown.support] : [] },
    ];
  });
  const [sound, hanging] = sorted(scene.whole);
  const before: Item[] = [
    { kind: "meshes", label: "Built upward", colour: PALETTE[0], meshes: sound },
    { kind: "meshes", label: "Overhang", colour: OVERHANG, meshes: hanging },
  ];
  const rows = result.parts.map(({ tilt, volume, overhang }, i) => [
    String(i + 1),
    `${formatNumber(tilt, 3)}°`,
    formatNumber(volume),
    formatArea(overhang),
  ]);
  return {
    title: "Volume decomposition",
    subtitle: `${result.method} · ${params.mesh.name}`,
    checked: [
      "Each part is a closed mesh that rests on the plate or on earlier parts, and the parts add up to the input.",
      ...(result.midAirStarts.length === 0 ? ["No tip starts in mid-air."] : []),
      "The tool's cone clears the plate and all earlier parts, and no direction tilts past the limit.",
    ],
    notChecked: ["The robot's arm and the table's fixtures.", "Heat, distortion, and how well the parts fuse."],
    views: [
      { name: "Parts", items: parts },
      { name: "Before", items: before },
    ],
    tables: [{ title: "Parts in build order", columns: ["Part", "Tilt", "Volume, mm³", "Overhang"], rows }],
  };
}
