// A site's records as they will stand once the outbox has arrived, and their totals.
import { camp, DRIFTS, FISH, WEIR } from "./camp.js";
import { holdings } from "./link.js";
import { outbox } from "./outbox.js";
import { columnOf, partsNamed, stocksAt } from "./species.js";

const OBSERVATIONS = ["catch", "catch_other", "tagged", "minutes", "effort", "cpue", "count", "jacks"];

export const isObserved = ({ kind, values }) =>
  kind === FISH || Object.entries(values).some(([name, text]) => text && OBSERVATIONS.includes(columnOf(name)));
export const isSame = (one = "", other = "") => one.toLowerCase() === other.toLowerCase();
export const mayBeSame = (one, other) => !one || !other || isSame(one, other);
export const keyOf = (row) => row.id ?? `record-${row.record}`;
export const sum = (rows, name) => rows.reduce((total, row) => total + Number(row.values[name] || 0), 0);

const recordsOf = (row) => row.records ?? (row.record ? [row.record] : []);
/** Whether the entry corrects or removes the held row, or is the one that stored it. */
export const standsFor = (entry, row) =>
  (row.entry && row.entry === entry.id) || recordsOf(entry).some((record) => recordsOf(row).includes(record));

/** Held records, less those that a waiting entry stands for, and then the waiting entries. */
export function rowsAt(kind, site) {
  const waiting = outbox.waiting.filter((entry) => entry.kind === kind);
  const held = holdings.value.records.filter((row) => row.kind === kind && !waiting.some((entry) => standsFor(entry, row)));
  return [...held, ...waiting.filter((entry) => !entry.remove)].filter((row) => row.values.site === site);
}

export function rowsOn(kind, site, date) {
  const rows = rowsAt(kind, site).filter((row) => row.values.date === date);
  const wasFished = (blank) => rows.some((row) => isObserved(row) && isSame(row.values.crew, blank.values.crew));
  return rows.filter((row) => isObserved(row) || !wasFished(row));
}

export const counts = (row) =>
  isObserved(row) && !row.excluded && !row.estimated && (row.values.fate || "released") === "released";

export function fishIn(kind, rows) {
  if (kind === FISH) return rows.reduce((total, row) => total + Number(row.values.count || 1), 0);
  const name = kind === WEIR ? "count" : "catch";
  return rows.some((row) => row.values[name]) ? sum(rows, name) : null;
}

const holds = (season, date) => season.first <= date && date <= season.last;

/** The season of the species' stock that holds the date, if the server has told of one. */
export function seasonOn(site, date, species) {
  const stocks = camp.area ? stocksAt(site, species).map((stock) => stock.slug) : [camp.stock];
  const isOwn = (season) => (stocks.length ? stocks.includes(season.stock) : !season.stock);
  return holdings.value.seasons?.find((season) => isOwn(season) && holds(season, date));
}

/** Null out of season, and until the server has told of that season. */
export function seasonTotal(kind, site, date, species) {
  const season = seasonOn(site, date, species);
  if (!season) return null;
  const rest = holdings.value.otherDays.find((each) => each.kind === kind && each.site === site
    && each.stock === season.stock && each.year === season.year && (!species || each.species === species));
  const listed = fishIn(kind, partsNamed(rowsAt(kind, site), species).filter((row) => holds(season, row.values.date) && counts(row)));
  return rest ? rest.fish + listed : listed;
}

/** Catch and effort are summed before dividing, as the projection does. Null if not fished. */
export function cpueOf(rows, measure) {
  if (measure === "day") return fishIn(DRIFTS, rows);
  const effortOf = ({ values }) => (measure === "effort" ? Number(values.effort || 0) : Number(values.minutes || 0) / 60);
  const timed = rows.filter((row) => effortOf(row) > 0 && (row.values.catch || row.values.cpue));
  const rates = rows.filter((row) => row.values.cpue && !effortOf(row)).map((row) => Number(row.values.cpue));
  const total = (numbers) => numbers.reduce((one, other) => one + other, 0);
  if (timed.length) {
    const fish = timed.map((row) => (row.values.cpue ? row.values.cpue * effortOf(row) : Number(row.values.catch)));
    rates.push(total(fish) / total(timed.map(effortOf)));
  }
  return rates.length ? total(rates) / rates.length : null;
}
