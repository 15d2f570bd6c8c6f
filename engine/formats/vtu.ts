import { asBuffer, toBase64 } from "../core/bytes.js";
import { escapeXml } from "./xml.js";

type Values = Float32Array | Float64Array | Int32Array | Uint8Array;

export interface Hexahedra {
  /** x, y, z for each point. */
  points: Float64Array;
  /** Eight points for each cell: round its bottom, then round its top. */
  corners: Int32Array;
  /** Arrays by name, with one or more numbers for each point or cell. */
  pointData: Record<string, Values>;
  cellData: Record<string, Values>;
}

const VTK_HEXAHEDRON = 12;

/** VTK's XML unstructured grid. Each array is base64 of its byte count and then its bytes. */
export function writeVtu({ points, corners, pointData, cellData }: Hexahedra): Uint8Array {
  const [pointCount, cellCount] = [points.length / 3, corners.length / 8];
  const array = (name: string, values: Values, components = 1) => {
    const type = values.constructor.name.replace("Array", "").replace("Uint", "UInt");
    const bytes = Buffer.concat([Uint32Array.of(values.byteLength), values].map(asBuffer));
    return `<DataArray type="${type}" Name="${escapeXml(name)}" NumberOfComponents="${components}" format="binary">${toBase64(bytes)}</DataArray>`;
  };
  const arrays = (data: Record<string, Values>, count: number) =>
    Object.entries(data)
      .map(([name, values]) => array(name, values, values.length / count))
      .join("\n");
  const offsets = new Int32Array(cellCount).map((_, i) => 8 * (i + 1));
  return Buffer.from(`<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian">
<UnstructuredGrid><Piece NumberOfPoints="${pointCount}" NumberOfCells="${cellCount}">
<PointData>${arrays(pointData, pointCount)}</PointData>
<CellData>${arrays(cellData, cellCount)}</CellData>
<Points>${array("points", points, 3)}</Points>
<Cells>${array("connectivity", corners)}
${array("offsets", offsets)}
${array("types", new Uint8Array(cellCount).fill(VTK_HEXAHEDRON))}</Cells>
</Piece></UnstructuredGrid>
</VTKFile>
`);
}
