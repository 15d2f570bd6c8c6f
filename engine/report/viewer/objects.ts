import {
  Box3,
  BufferAttribute,
  BufferGeometry,
  CanvasTexture,
  Color,
  ConeGeometry,
  CylinderGeometry,
  DoubleSide,
  EdgesGeometry,
  Group,
  InstancedMesh,
  LineBasicMaterial,
  LineSegments,
  Matrix4,
  Mesh,
  MeshStandardMaterial,
  type Object3D,
  Quaternion,
  SphereGeometry,
  Sprite,
  SpriteMaterial,
  SRGBColorSpace,
  Vector3,
} from "three";
import { distance, lerp, type Vec3 } from "../../geometry/vector.js";
import type { PackedItem } from "../model.js";
import { decode, floatsOf } from "./decode.js";
import { PrintAnimation } from "./printing.js";
import { rampAt } from "./ramp.js";

/** The shapes that are placed by `between`: radius 1, from y = 0 to y = 1. */
const ROD = new CylinderGeometry(1, 1, 1, 20).translate(0, 0.5, 0);
const CONE = new ConeGeometry(1, 1, 20).translate(0, 0.5, 0);
const BALL = new SphereGeometry(1, 20, 12);

const vector = (point: Vec3) => new Vector3(...point);
const originOf = ({ origin = [0, 0, 0] }: PackedItem) => vector(origin);

export function boundsOf(items: PackedItem[]): Box3 {
  const box = new Box3();
  const include = (points: string, origin: Vector3) =>
    box.union(new Box3().setFromArray(floatsOf(points)).translate(origin));
  for (const item of items) {
    if ("meshes" in item) for (const { positions, origin } of item.meshes) include(positions, vector(origin));
    else if ("trail" in item) include(item.trail.ends, originOf(item));
    else if ("playback" in item) include(item.playback.tracks.tips, originOf(item));
    else {
      for (const part of item.parts)
        for (const point of "at" in part ? [part.at] : part.ends) box.expandByPoint(vector(point));
    }
  }
  return box;
}

/**
 * An item as three.js objects, measured from `centre` so that float32 suffices far from the origin.
 * Markers, and the thinnest that a strut is drawn, follow the scene's `size`.
 */
export function buildObject(item: PackedItem, centre: Vector3, size: number): Object3D {
  const local = (point: Vec3) => vector(point).sub(centre);
  const group = new Group();
  group.userData.isStepped = "meshes" in item && item.isStepped;
  if ("meshes" in item) return group.add(...item.meshes.map((mesh, i) => meshObject(item, i, local(mesh.origin))));
  if (item.kind === "trail") return group.add(trailObject(item, centre.clone().sub(originOf(item))));
  if (item.kind === "beads") {
    const printing = new PrintAnimation(item.playback, item.colour, centre.clone().sub(originOf(item)));
    group.userData.printing = printing;
    return group.add(printing.beads.mesh);
  }
  if (item.kind === "tool") return group.add(...item.parts.map((part) => toolObject(part, item.colour)));
  if (item.kind === "captions")
    return group.add(...item.parts.map(({ at, text }) => captionObject(text, item.colour, local(at), size / 22)));
  if (item.kind === "lines") {
    const geometry = new BufferGeometry().setFromPoints(item.parts.flatMap(({ ends }) => ends.map(local)));
    return group.add(new LineSegments(geometry, new LineBasicMaterial({ color: item.colour })));
  }

  const material = new MeshStandardMaterial({ color: item.colour, roughness: 0.5 });
  /** A shape for each part. */
  const instances = <Part extends { note: string }>(
    shape: BufferGeometry,
    parts: Part[],
    place: (part: Part) => Matrix4,
  ) => {
    const mesh = new InstancedMesh(shape, material, parts.length);
    for (const [i, part] of parts.entries()) mesh.setMatrixAt(i, place(part));
    mesh.userData.notes = parts.map(({ note }) => note);
    return mesh;
  };
  if (item.kind === "struts") {
    const drawn = (radius: number) => Math.max(radius, size / 1500);
    return group.add(
      instances(ROD, item.parts, ({ ends, radius }) => between(local(ends[0]), local(ends[1]), drawn(radius))),
      ...[0, 1].map((end) =>
        instances(BALL, item.parts, ({ ends, radius }) => around(local(ends[end]), drawn(radius))),
      ),
    );
  }
  if (item.kind === "arrows") {
    const stretch = (shape: BufferGeometry, from: number, to: number, slenderness: number) =>
      instances(shape, item.parts, ({ ends }) =>
        between(local(lerp(...ends, from)), local(lerp(...ends, to)), distance(...ends) / slenderness),
      );
    return group.add(stretch(ROD, 0, 0.7, 30), stretch(CONE, 0.7, 1, 10));
  }
  const drop = new Vector3(0, 0, -size / 32);
  if (item.kind === "cones")
    return group.add(instances(CONE, item.parts, ({ at }) => between(local(at).add(drop), local(at), size / 60)));
  const isMark = item.kind === "marks";
  // What is see-through is drawn last.
  if (isMark) material.setValues({ depthTest: false, transparent: true });
  return group.add(instances(BALL, item.parts, ({ at }) => around(local(at), size / (isMark ? 170 : 70))));
}

function trailObject({ trail, colour, shaded, memory }: PackedItem & { kind: "trail" }, centre: Vector3): Object3D {
  const ends = floatsOf(trail.ends);
  const top = new Box3().setFromArray(ends).max.z || 1;
  const tint = new Color(colour).toArray();
  const colours = ends.map((_, i) => tint[i % 3] * (shaded ? 0.3 + (1.5 * ends[i - (i % 3) + 2]) / top : 1));
  const geometry = new BufferGeometry()
    .setAttribute("position", new BufferAttribute(ends, 3))
    .setAttribute("color", new BufferAttribute(colours, 3));
  const lines = new LineSegments(geometry, new LineBasicMaterial({ vertexColors: true }));
  lines.position.sub(centre);
  lines.userData.seconds = floatsOf(trail.seconds);
  lines.userData.memory = memory;
  return lines;
}

/** With its apex at the origin. It is see-through, so as not to hide the bead. */
function toolObject({ ends, radius }: { ends: [Vec3, Vec3]; radius: number }, color: string): Object3D {
  const length = distance(...ends);
  const cone = new ConeGeometry(radius, length, 40).translate(0, -length / 2, 0);
  const tool = new Mesh(cone, new MeshStandardMaterial({ color, roughness: 0.4, transparent: true, opacity: 0.8 }));
  tool.userData.isTool = true;
  return tool;
}

function captionObject(text: string, colour: string, position: Vector3, height: number): Object3D {
  const canvas = Object.assign(document.createElement("canvas"), { width: 768, height: 96 });
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  Object.assign(pen, { font: "600 64px system-ui, sans-serif", fillStyle: colour, textAlign: "center" });
  pen.fillText(text, canvas.width / 2, 68, canvas.width);
  const map = Object.assign(new CanvasTexture(canvas), { colorSpace: SRGBColorSpace });
  const sprite = new Sprite(new SpriteMaterial({ map, depthTest: false }));
  sprite.scale.set((height * canvas.width) / canvas.height, height, 1);
  sprite.position.copy(position);
  return sprite;
}

function meshObject(item: Extract<PackedItem, { meshes: unknown }>, index: number, position: Vector3): Object3D {
  const { kind, scale, isSmooth, isStepped } = item;
  const packed = item.meshes[index];
  const color = new Color(item.colour).multiplyScalar(isStepped && index % 2 === 1 ? 0.55 : 1);
  const geometry = new BufferGeometry()
    .setAttribute("position", new BufferAttribute(floatsOf(packed.positions), 3))
    .setIndex(new BufferAttribute(new Uint32Array(decode(packed.triangles)), 1));
  if (isSmooth) geometry.computeVertexNormals();
  if (scale) {
    const colours = scale.values[index].flatMap((value) => rampAt(value / scale.most || 0).toArray());
    geometry.setAttribute("color", new BufferAttribute(new Float32Array(colours), 3));
  }
  const seeThrough = kind !== "meshes" && {
    transparent: true,
    opacity: kind === "glass" ? 0.45 : kind === "sheets" ? 0.2 : 0.1,
    depthWrite: false,
    // Where a ghost lies on a solid, the solid wins.
    polygonOffset: kind === "ghosts",
    polygonOffsetFactor: 1,
    polygonOffsetUnits: 4,
  };
  const material = new MeshStandardMaterial({
    color,
    roughness: 0.55,
    flatShading: !isSmooth,
    vertexColors: scale !== undefined,
    side: DoubleSide,
    ...seeThrough,
  });
  const mesh = new Mesh(geometry, material);
  if (kind === "sheets") {
    mesh.add(
      new LineSegments(new EdgesGeometry(geometry), new LineBasicMaterial({ color, transparent: true, opacity: 0.7 })),
    );
  }
  mesh.position.copy(position);
  return mesh;
}

function between(from: Vector3, to: Vector3, radius: number): Matrix4 {
  const span = to.clone().sub(from);
  const turn = new Quaternion().setFromUnitVectors(new Vector3(0, 1, 0), span.clone().normalize());
  return new Matrix4().compose(from, turn, new Vector3(radius, span.length(), radius));
}

function around(centre: Vector3, radius: number): Matrix4 {
  return new Matrix4().makeScale(radius, radius, radius).setPosition(centre);
}
