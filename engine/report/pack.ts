import { toBase64 } from "../core/bytes.js";
import { LocalFrame } from "../geometry/local-frame.js";
import { boundsOfMesh, type Mesh, vertexAt } from "../geometry/mesh.js";
import type { Vec3 } from "../geometry/vector.js";
import type { Item, PackedItem, PackedMesh, View, ViewerData } from "./model.js";

export function packViews(views: View[]): ViewerData {
  const isShown = (item: Item) =>
    "playback" in item ||
    ("meshes" in item ? item.meshes : "trail" in item ? item.trail.seconds : item.parts).length > 0;
  const items = [...new Set(views.flatMap((view) => view.items))].filter(isShown);
  return {
    items: items.map(packItem),
    views: views.map((view) => ({ ...view, items: view.items.filter(isShown).map((item) => items.indexOf(item)) })),
  };
}

function packItem(item: Item): PackedItem {
  if ("meshes" in item) return { ...item, meshes: item.meshes.map(packMesh) };
  if ("playback" in item) {
    const { origin, points: tips } = fromOrigin(item.playback.tracks.tips);
    return { ...item, origin, playback: { ...item.playback, tracks: packLists({ ...item.playback.tracks, tips }) } };
  }
  if (!("trail" in item)) return item;
  const { origin, points: ends } = fromOrigin(item.trail.ends);
  return { ...item, origin, trail: packLists({ ...item.trail, ends }) };
}

function fromOrigin(points: number[]): { origin: Vec3; points: number[] } {
  const { origin, isWorld } = LocalFrame.around(boundsOfMesh({ positions: points }));
  return { origin, points: isWorld ? points : points.map((value, i) => value - origin[i % 3]) };
}

function packLists<Name extends string>(lists: Record<Name, number[]>): Record<Name, string> {
  const packed = Object.entries<number[]>(lists).map(([name, values]) => [name, toBase64(new Float32Array(values))]);
  return Object.fromEntries(packed);
}

function packMesh(mesh: Mesh): PackedMesh {
  const origin: Vec3 = mesh.positions.length > 0 ? vertexAt(mesh, 0) : [0, 0, 0];
  const positions = Float32Array.from(mesh.positions, (value, i) => value - origin[i % 3]);
  return { origin, positions: toBase64(positions), triangles: toBase64(mesh.triangles) };
}
