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
import type { Vec3 } from "../../geometry/vector.js";
import type { PackedItem, PackedMesh } from "../model.js";
import { decode } from "./decode.js";
import { Printing } from "./printing.js";
import { rampAt } from "./ramp.js";

/** The shapes that are placed by `between`: radius 1, from y = 0 to y = 1. */
const ROD = new CylinderGeometry(1, 1, 1, 20).translate(0, 0.5, 0);
const CONE = new ConeGeometry(1, 1, 20).translate(0, 0.5, 0);
const BALL = new SphereGeometry(1, 20, 12);

const vector = (point: Vec3) => new Vector3(...point);
const originOf = ({ origin = [0, 0, 0] }: PackedItem) => vector(origin);

export function boundsOf(items: PackedItem[]): Box3 {
  const box = new Box3();
  for (const item of items) {
    if ("meshes" in item) {
      for (const mesh of item.meshes)
        box.union(new Box3().setFromArray(positionsOf(mesh)).translate(vector(mesh.origin)));
    } else if ("trail" in item) {
      box.union(new Box3().setFromArray(new Float32Array(decode(item.trail.ends))).translate(originOf(item)));
    } else if ("playback" in item) {
      box.union(new Box3().setFromArray(new Float32Array(decode(item.playback.tracks.tips))).translate(originOf(item)));
    } else {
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
    const printing = new Printing(item.playback, item.colour, centre.clone().sub(originOf(item)));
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
  const addInstances = (shape: BufferGeometry, matrices: Matrix4[]) => {
    const instances = new InstancedMesh(shape, material, matrices.length);
    for (const [i, matrix] of matrices.entries()) instances.setMatrixAt(i, matrix);
    instances.userData.notes = item.parts.map(({ note }) => note);
    group.add(instances);
  };
  if (item.kind === "struts") {
    const struts = item.parts.map(({ ends, radius }) => ({
      ends: ends.map(local),
      radius: Math.max(radius, size / 1500),
    }));
    addInstances(
      ROD,
      struts.map(({ ends, radius }) => between(ends[0], ends[1], radius)),
    );
    for (const end of [0, 1])
      addInstances(
        BALL,
        struts.map(({ ends, radius }) => around(ends[end], radius)),
      );
  } else if (item.kind === "arrows") {
    const arrows = item.parts.map(({ ends }) => {
      const [tail, tip] = ends.map(local);
      return { tail, tip, neck: tail.clone().lerp(tip, 0.7), length: tail.distanceTo(tip) };
    });
    addInstances(
      ROD,
      arrows.map(({ tail, neck, length }) => between(tail, neck, length / 30)),
    );
    addInstances(
      CONE,
      arrows.map(({ neck, tip, length }) => between(neck, tip, length / 10)),
    );
  } else if (item.kind === "cones") {
    const drop = new Vector3(0, 0, -size / 32);
    addInstances(
      CONE,
      item.parts.map(({ at }) => between(local(at).add(drop), local(at), size / 60)),
    );
  } else {
    const isMark = item.kind === "marks";
    // What is see-through is drawn last.
    if (isMark) material.setValues({ depthTest: false, transparent: true });
    addInstances(
      BALL,
      item.parts.map(({ at }) => around(local(at), size / (isMark ? 170 : 70))),
    );
  }
  return group;
}

function trailObject({ trail, colour, shaded, memory }: PackedItem & { kind: "trail" }, centre: Vector3): Object3D {
  const ends = new Float32Array(decode(trail.ends));
  const top = new Box3().setFromArray(ends).max.z || 1;
  const tint = new Color(colour).toArray();
  const colours = ends.map((_, i) => tint[i % 3] * (shaded ? 0.3 + (1.5 * ends[i - (i % 3) + 2]) / top : 1));
  const geometry = new BufferGeometry()
    .setAttribute("position", new BufferAttribute(ends, 3))
    .setAttribute("color", new BufferAttribute(colours, 3));
  const lines = new LineSegments(geometry, new LineBasicMaterial({ vertexColors: true }));
  lines.position.sub(centre);
  lines.userData.seconds = new Float32Array(decode(trail.seconds));
  lines.userData.memory = memory;
  return lines;
}

/** With its apex at the origin. It is see-through, so as not to hide the bead. */
function toolObject({ ends, radius }: { ends: [Vec3, Vec3]; radius: number }, color: string): Object3D {
  const length = vector(ends[0]).distanceTo(vector(ends[1]));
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
    .setAttribute("position", new BufferAttribute(positionsOf(packed), 3))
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

function positionsOf(mesh: PackedMesh): Float32Array {
  return new Float32Array(decode(mesh.positions));
}
