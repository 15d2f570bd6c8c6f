import type { Mesh } from "./mesh.js";
import { radians, type Vec3 } from "./vector.js";

/** A turn about the Z axis, anticlockwise in degrees, and then a move. */
export interface Pose {
  turn: number;
  move: Vec3;
}

export function posePoint([x, y, z]: Vec3, { turn, move }: Pose): Vec3 {
  const [cos, sin] = [Math.cos(radians(turn)), Math.sin(radians(turn))];
  return [cos * x - sin * y + move[0], sin * x + cos * y + move[1], z + move[2]];
}

export function poseMesh({ positions, triangles }: Mesh, { turn, move }: Pose): Mesh {
  const [cos, sin] = [Math.cos(radians(turn)), Math.sin(radians(turn))];
  const posed = new Float64Array(positions.length);
  for (let i = 0; i < positions.length; i += 3) {
    posed[i] = cos * positions[i] - sin * positions[i + 1] + move[0];
    posed[i + 1] = sin * positions[i] + cos * positions[i + 1] + move[1];
    posed[i + 2] = positions[i + 2] + move[2];
  }
  return { positions: posed, triangles };
}
