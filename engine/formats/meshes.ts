import type { LoadedFile } from "../../schemas/common.js";
import { badInput } from "../core/errors.js";
import { countOf, formatPoint } from "../core/words.js";
import { type Mesh, surveyEdges, vertexAt } from "../geometry/mesh.js";
import { readStl } from "./stl.js";

const OTHER_FORMATS = /\.(obj|3mf|3dm|ply|off|step|stp|iges|igs|glb|gltf|fbx)$/i;

export function readMesh(file: LoadedFile): Mesh {
  if (OTHER_FORMATS.test(file.name))
    throw badInput([], `${file.name} is not STL, the one mesh format read. Export it as STL.`);
  return readStl(file);
}

/** Reads a mesh that must enclose a volume. `oriented` says whether its faces agree on which side is out. */
export function readClosedMesh(file: LoadedFile): { mesh: Mesh; oriented: boolean } {
  const mesh = readMesh(file);
  const { open, oriented } = surveyEdges(mesh);
  if (open.length > 0) {
    const gap = `it has ${countOf(open.length, "open edge")}, one at ${formatPoint(vertexAt(mesh, open[0][0]))}`;
    throw badInput([], `${file.name} is not closed: ${gap}. Fill its holes and export it again.`);
  }
  return { mesh, oriented };
}
