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

/** To go before the old value, as in "12% less than". */
export function saving(now: number, before: number): string {
  const percent = before > 0 ? Math.round(1000 * (now / before - 1)) / 10 : 0;
  return percent === 0
    ? "about the same as"
    : `${formatNumber(Math.abs(percent), 2)}% ${percent < 0 ? "less" : "more"} than`;
}

export function headTable(tiers: Tier[]): Table {
  const span = ({ min, max }: Tier, axis: number) => `${formatNumber(min[axis])} to ${formatNumber(max[axis])}`;
  return {
    title: "Tiers of the head",
    columns: ["From, mm", "X, mm", "Y, mm"],
    rows: tiers.map((tier) => [formatNumber(tier.above), span(tier, 0), span(tier, 1)]),
  };
}
