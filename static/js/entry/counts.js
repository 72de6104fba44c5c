// Adding to the count that a weir already has for the day.
import { named, partsNamed, partsOf, unique } from "./species.js";

const COLUMNS = ["count", "jacks", "adipose_clipped"];

/** `entered` on top of the `held` row. A species' estimate gives way to any fish that are counted. */
export function addedTo(held, entered) {
  const rows = [held, { kind: held.kind, values: entered }];
  const total = { ...entered, comments: unique(rows.map((row) => row.values.comments)).join("; ") };
  for (const species of new Set(rows.flatMap(partsOf).map((part) => part.name))) {
    let parts = partsNamed(rows, species);
    if (parts[0].estimated && Number(parts[1]?.values.count)) parts = parts.slice(1);
    for (const column of COLUMNS) {
      const given = parts.map((part) => part.values[column]).filter(Boolean);
      if (given.length) total[named(column, species)] = `${given.reduce((fish, text) => fish + Number(text), 0)}`;
    }
  }
  return total;
}
