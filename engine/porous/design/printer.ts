import type { Filament, Machine } from "../../../schemas/machines.js";
import type { DesignParams } from "../../../schemas/porous.js";
import { badInput } from "../../core/errors.js";
import { formatNumber } from "../../core/words.js";
import { type Bed, bedOf } from "../../fabrication/machine/bed.js";
import { DIALECT_TRAITS } from "../../fabrication/machine/dialects.js";
import { readGivenMachine } from "../../fabrication/machine/given-machine.js";
import { sectionOf } from "../../fabrication/machine/start-code.js";
import type { Vec2 } from "../../geometry/plane.js";

/** A three-axis printer, with a job's changes. */
export interface PorousPrinter {
  machine: Machine & Required<Pick<Machine, "gantry" | "filament">>;
  bed: Bed;
  /** Where the middle of the part goes. */
  middle: Vec2;
}

export function readPrinter(params: DesignParams, warnings: string[]): PorousPrinter {
  const { machine: given, printer, lineWidth, layerHeight } = params;
  const wantsGcode = params.outputs.includes("gcode");
  if (given !== undefined && printer.preset) throw badInput(["printer", "preset"], 'give it or "machine", not both.');
  const own = readGivenMachine(given ?? printer.preset ?? "ender-3");
  const { gantry, table, dialect } = own;
  if (!gantry || !own.filament || table || !DIALECT_TRAITS[dialect].flavor) {
    if (!wantsGcode) return readPrinter({ ...params, machine: undefined }, warnings);
    const has = table ? "has a table" : own.arc ? "welds" : `takes ${dialect}`;
    const cause = `${own.name} ${has}, and this G-code is for three axes and filament, on Marlin or RepRapFirmware`;
    throw badInput(["machine"], `${cause}. Leave the machine out here; then slice the result, and post that to it.`);
  }
  const [startCode, endCode] = [printer.startCode, printer.endCode].map((code) => code?.split(/\r\n?|\n/));
  const filament: Filament = {
    ...own.filament,
    diameter: printer.filamentDiameter ?? own.filament.diameter,
    nozzleTemperature: printer.nozzleTemperature ?? own.filament.nozzleTemperature,
    bedTemperature: printer.bedTemperature ?? own.filament.bedTemperature,
    fan: printer.fan ?? own.filament.fan,
    retraction: printer.retraction ?? own.filament.retraction,
    ...(startCode && { heatCode: [] }),
    ...(endCode && { coolCode: [] }),
  };
  const fastest = (filament.maxSpeed * sectionOf(filament)) / (lineWidth * layerHeight);
  const speed = printer.speed ?? Math.min(own.speed, fastest);
  if (wantsGcode && printer.speed === undefined && fastest < own.speed) {
    warnings.push(
      `The G-code's beads go at ${formatNumber(speed, 3)} mm/s, to keep the filament's maxSpeed. Set printer.speed for more.`,
    );
  }
  const bed = bedOf(own, { size: printer.bedSize, centre: printer.bedCentre, height: printer.maxHeight });
  return {
    machine: {
      ...own,
      gantry,
      filament,
      speed,
      travelSpeed: printer.travelSpeed ?? own.travelSpeed,
      startCode: startCode ?? own.startCode,
      endCode: endCode ?? own.endCode,
    },
    bed,
    middle: printer.bedSize || printer.bedCentre ? bed.centre : [own.origin[0], own.origin[1]],
  };
}
