import { strToU8, zipSync } from "fflate";
import { range } from "../core/lists.js";
import { LocalFrame } from "../geometry/local-frame.js";
import { type Mesh, verticesOf } from "../geometry/mesh.js";
import { affineOf, type Pose, posePoint } from "../geometry/pose.js";
import { escapeXml } from "./xml.js";

export interface PlateItem {
  name: string;
  mesh: Mesh;
  pose: Pose;
}

const PROLOGUE = '<?xml version="1.0" encoding="UTF-8"?>\n';
const MODEL = "3D/3dmodel.model";

const CONTENT_TYPES = `${PROLOGUE}<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>`;

const RELATIONSHIPS = `${PROLOGUE}<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/${MODEL}" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>`;

/** A 3MF file in mm. Items that share a mesh share one object, under the first one's name. */
export function write3mf(items: PlateItem[]): Uint8Array {
  const meshes = [...new Set(items.map(({ mesh }) => mesh))];
  // Slicers read vertices as float32, so a far mesh is written from its own corner.
  const frames = meshes.map((mesh) => LocalFrame.aroundMesh(mesh));
  const objects = meshes.map((mesh, i) => {
    const name = asXmlText(items.find((item) => item.mesh === mesh)?.name ?? "");
    return `<object id="${i + 1}" type="model" name="${name}">${meshXml(frames[i].meshToLocal(mesh))}</object>\n`;
  });
  const build = items.map(({ mesh, pose }) => {
    const i = meshes.indexOf(mesh);
    return `<item objectid="${i + 1}" transform="${matrixOf({ ...pose, move: posePoint(frames[i].origin, pose) })}"/>\n`;
  });
  const model = [
    `${PROLOGUE}<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">\n`,
    '<metadata name="Application">Layerwright</metadata>\n<resources>\n',
    ...objects,
    `</resources>\n<build>\n${build.join("")}</build>\n</model>\n`,
  ];
  const entries = {
    "[Content_Types].xml": strToU8(CONTENT_TYPES),
    "_rels/.rels": strToU8(RELATIONSHIPS),
    [MODEL]: Buffer.concat(model.map((text) => Buffer.from(text))),
  };
  // A fixed date, so that the same plate gives the same bytes.
  return zipSync(entries, { level: 4, mtime: "2000-01-01T12:00" });
}

const decimal = (value: number): number => Number(value.toFixed(6));

function meshXml(mesh: Mesh): string {
  const { triangles } = mesh;
  const vertices = [...verticesOf(mesh)].map(
    ([x, y, z]) => `<vertex x="${decimal(x)}" y="${decimal(y)}" z="${decimal(z)}"/>`,
  );
  const faces = range(triangles.length / 3).map(
    (i) => `<triangle v1="${triangles[3 * i]}" v2="${triangles[3 * i + 1]}" v3="${triangles[3 * i + 2]}"/>`,
  );
  return `<mesh><vertices>\n${vertices.join("\n")}\n</vertices><triangles>\n${faces.join("\n")}\n</triangles></mesh>`;
}

/** 3MF multiplies a row vector by the matrix, so each three numbers are the image of an axis, and the last the move. */
function matrixOf(pose: Pose): string {
  const numbers = affineOf(pose).flat();
  return numbers.map((value) => Number(value.toFixed(12))).join(" ");
}

/** XML has no way to write a control character, so those become spaces. */
function asXmlText(text: string): string {
  return escapeXml(text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " "));
}
