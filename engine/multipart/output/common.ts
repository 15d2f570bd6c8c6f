import type { Tier } from "../../../schemas/machines.js";
import { formatNumber } from "../../core/words.js";
import type { Table } from "../../report/model.js";

export const COLOURS = {
  parts: "#8d99a8",
  bed: "#6b7280",
  keepOut: "#d9a521",
  oldTravels: "#d6453d",
  newTravels: "#1f7ae0",
} as const;

export function headTable(tiers: Tier[]): Table {
  const span = ({ min, max }: Tier, axis: number) => `${formatNumber(min[axis])} to ${formatNumber(max[axis])}`;
  return {
    title: "Tiers of the head",
    columns: ["From, mm", "X, mm", "Y, mm"],
    rows: tiers.map((tier) => [formatNumber(tier.above), span(tier, 0), span(tier, 1)]),
  };
}
