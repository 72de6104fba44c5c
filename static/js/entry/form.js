// The fields: what they hold, what they suggest, and saving them to the outbox.
import { camp, DRIFTS, FISH, Remembered, riverTime, today, WEIR } from "./camp.js";
import { measureOf, problems, withPoint } from "./checks.js";
import { addedTo } from "./counts.js";
import { isObserved, isSame, keyOf, mayBeSame, rowsOn, standsFor, sum } from "./days.js";
import { holdings, send } from "./link.js";
import { outbox } from "./outbox.js";
import {
  columnOf, isEstimated, named, partsOf, speciesAt, speciesIn, speciesKey, speciesName, speciesOf, takesAllSpecies, unique,
} from "./species.js";
import { drawSpeciesChoice, drawSteppers, mainColumn, suggestSpecies } from "./steppers.js";
import { dayName, number, siteName, title } from "./wording.js";

const DOUBLE_TAP = 1000;
const FIELDS_OF_MEASURE = {
  minutes: ["set", "start", "stop", "minutes"], effort: ["set", "effort"], cpue: ["cpue"], day: ["set"],
};
const BY_MEASURE = new Set(Object.values(FIELDS_OF_MEASURE).flat());
const byId = (id) => document.getElementById(id);

// A draft holds only what was typed, so that suggestions stay fresh. It keeps the day it began on.
const choices = new Remembered("choices", { kind: "", sites: {}, drafts: {}, crew: "", colour: "", nextTag: "" });
const mine = choices.value;
mine.added ??= {}; // by site, the species with no stock that this crew counts too
let correction = null; // the row being corrected, with its `changed` values and `dropped` species
let picked = null; // a day chosen by hand, which lapses at midnight
let savedAt = -Infinity, isSaving = false, redraw = () => {};

export function current() {
  if (correction) return { kind: correction.kind, site: correction.changed.site, date: correction.changed.date };
  const offered = Object.keys(camp.sites).filter((name) => camp.sites[name].length);
  const kind = offered.includes(mine.kind) ? mine.kind : offered[0] ?? DRIFTS;
  const site = camp.sites[kind].includes(mine.sites[kind]) ? mine.sites[kind] : camp.sites[kind][0];
  return { kind, site, date: mine.drafts[kind]?.date ?? (picked?.on === today() ? picked.date : today()) };
}

export const isInUse = () => Boolean(correction) || Object.keys(mine.drafts).length > 0;

const formOf = () => document.querySelector(`form[data-kind="${current().kind}"]`);
const measure = () => measureOf(current(), correction?.values);
const isAsked = (name) => !BY_MEASURE.has(columnOf(name)) || FIELDS_OF_MEASURE[measure()].includes(columnOf(name));

function otherRows() {
  const { kind, site, date } = current();
  const isCorrected = (row) => keyOf(row) === keyOf(correction) || standsFor(correction, row);
  return rowsOn(kind, site, date).filter((row) => !correction || !isCorrected(row));
}

/** The count that the weir already has for the day, which a new one adds to or replaces. */
const dayCount = () => (current().kind === WEIR && !correction ? otherRows().find(isObserved) : undefined);

/** Those that an area's form now asks about. */
function speciesOnForm() {
  const { site } = current(), row = correction ? { values: correction.changed } : dayCount();
  const inRow = row ? [row.values.species, ...speciesIn(row.values)] : [];
  const added = correction && takesAllSpecies(correction.kind) ? [] : mine.added[site] ?? [];
  return unique([...speciesAt(site), ...added, ...inRow]).filter((species) => !correction?.dropped.includes(species));
}

function values() {
  if (correction) return correction.changed;
  const { kind, site, date } = current(), typed = mine.drafts[kind]?.typed ?? {};
  const suggested = {};
  if (kind === FISH) Object.assign(suggested, { tag: mine.nextTag, tag_colour: mine.colour, fate: "released" });
  if (kind === DRIFTS) {
    suggested.crew = typed.crew ?? mine.crew;
    const sets = otherRows().filter((row) => mayBeSame(row.values.crew, suggested.crew.trim()));
    suggested.set = `${Math.max(0, ...sets.map((row) => Number(row.values.set) || 0)) + 1}`;
  }
  const onForm = speciesOnForm();
  if (takesAllSpecies(kind)) for (const species of onForm) suggested[named(mainColumn(kind, measure()), species)] = "0";
  else if (camp.area) suggested.species = onForm.length === 1 ? onForm[0] : mine.species;
  const isOnForm = (species) => !species || onForm.includes(species);
  const asked = Object.entries({ ...suggested, ...typed })
    .filter(([name, text]) => text !== undefined && isAsked(name) && isOnForm(name === "species" ? text : speciesOf(name)));
  return { ...Object.fromEntries(asked), site, date };
}

function type(name, text) {
  const { kind, date } = current();
  const typed = correction?.changed ?? (mine.drafts[kind] ??= { date, typed: {} }).typed;
  typed[name] = text;
  if (name === "length_mm") typed.size_class = "";
  if ((name === "start" || name === "stop") && typed.start && typed.stop) {
    const minutes = (Date.parse(`2000-01-01T${typed.stop}Z`) - Date.parse(`2000-01-01T${typed.start}Z`)) / 60000;
    typed.minutes = `${Number(((minutes + 1440) % 1440).toFixed(2))}`; // a set may run past midnight
  }
  changed();
}

function changed(message = "") {
  showProblems([]);
  formOf().querySelector(".saved").textContent = message;
  choices.write();
  redraw();
}

function goTo(date) {
  if (correction) correction.changed.date = date;
  else {
    picked = date === today() ? null : { date, on: today() };
    if (mine.drafts[current().kind]) mine.drafts[current().kind].date = date;
  }
  changed();
  if (!holdings.value.days.includes(date)) send();
}

function showProblems(found) {
  const card = byId("entry");
  for (const old of card.querySelectorAll(".errorlist")) old.remove();
  for (const input of card.querySelectorAll("[aria-invalid]")) input.removeAttribute("aria-invalid");
  const inputs = found.map(([name, message]) => {
    const input = name === "date" ? byId("date") : formOf().elements[name];
    const note = Object.assign(document.createElement("p"), { className: "errorlist", textContent: message });
    note.setAttribute("role", "alert");
    input.setAttribute("aria-invalid", "true");
    input.closest(".field").append(note);
    input.closest("details")?.setAttribute("open", "");
    return input;
  });
  inputs[0]?.focus();
}

/** What makes an entry stand for this row: the same entry again, or a correction of the record. */
export function standingFor({ id, revision, author, record, records, kind, values, seen = holdings.value.seen }) {
  return { id, revision, record, records, kind, values, seen, author: id && author };
}

async function store(entry, message) {
  const wasCorrection = Boolean(correction);
  isSaving = true;
  await outbox.save({ seen: holdings.value.seen, ...entry });
  isSaving = false;
  savedAt = performance.now();
  if (wasCorrection) correction = null;
  else delete mine.drafts[entry.kind];
  for (const fold of formOf().querySelectorAll("details")) fold.open = false;
  changed(message);
  send();
}

function tidied(form) {
  const tidy = (name, text) => (form.elements[name]?.dataset?.holds ? withPoint(text.trim()) : text.trim());
  // The server leaves alone the species and the jacks that an entry does not mention.
  const all = Object.entries({ ...(form.elements.jacks && { jacks: "" }), ...values() });
  return Object.fromEntries(all.map(([name, text]) => [name, tidy(name, text)]).filter(([name, text]) => text || speciesOf(name) || name === "jacks"));
}

/** A correction need not invent a catch for a species that was not recorded. */
function expectedSpecies() {
  const wasGiven = (species) => Object.entries(correction.values).some(([name, text]) => text && speciesOf(name) === species);
  return speciesOnForm().filter((species) => !correction || wasGiven(species));
}

function following(tag = "") {
  const [, prefix, digits] = tag.match(/^(.*?)(\d+)$/) ?? [];
  return digits ? prefix + `${BigInt(digits) + 1n}`.padStart(digits.length, "0") : "";
}

function submit(event) {
  event.preventDefault();
  const form = event.target, { kind } = current();
  const isUntouched = !correction && !mine.drafts[kind];
  if (isSaving || (isUntouched && performance.now() - savedAt < DOUBLE_TAP)) return;
  let entered = tidied(form);
  const found = problems(form, entered, measure(), otherRows(), expectedSpecies());
  if (found.length) return showProblems(found);
  if (isUntouched && takesAllSpecies(kind) && !confirm("Save 0 for every species?")) return;
  const count = dayCount(), replaced = correction ?? count;
  if (count && !isEstimated(count) && event.submitter?.value !== "replace") entered = addedTo(count, entered);
  if (!correction && kind === DRIFTS) mine.crew = entered.crew ?? "";
  if (!correction && kind === FISH) {
    mine.species = entered.species;
    mine.colour = entered.tag_colour ?? "";
    if (entered.tag) mine.nextTag = following(entered.tag);
  }
  document.activeElement?.blur(); // puts the keypad away
  const entry = { ...(replaced && standingFor(replaced)), kind, values: entered };
  store(entry, `${correction ? "Corrected" : "Saved"}: ${title(entry)}.`);
}

function saveNotObserved() {
  const form = formOf(), reason = form.querySelector("[data-reason]");
  const { date, site, crew, water_level, water_temp } = tidied(form);
  const entry = { kind: current().kind, values: { date, site, crew, water_level, water_temp, comments: reason.value.trim() } };
  const found = problems(form, entry.values, measure(), []).filter(([name]) => entry.values[name] || name === "date");
  if (isSaving || found.length) return showProblems(found);
  reason.value = "";
  store(entry, `Saved: ${title(entry)}.`);
}

function addSpecies() {
  const { kind, site } = current(), form = formOf(), input = form.querySelector("[data-new-species]");
  const species = speciesKey(input.value), name = named(mainColumn(kind, measure()), species);
  if (!species) return input.focus();
  const isNew = !speciesOnForm().includes(species);
  input.value = "";
  input.closest("details").open = false;
  if (isNew && !correction) mine.added[site] = [...(mine.added[site] ?? []), species];
  if (correction) correction.dropped = correction.dropped.filter((each) => each !== species);
  if (!takesAllSpecies(kind)) return type("species", species);
  if (isNew && correction) correction.changed[name] = "0";
  changed();
  form.elements[name].focus();
}

function dropSpecies(species) {
  const { kind, site } = current(), typed = correction?.changed ?? mine.drafts[kind]?.typed ?? {};
  for (const name of Object.keys(typed).filter((each) => speciesOf(each) === species)) {
    if (correction) typed[name] = "";
    else delete typed[name];
  }
  if (correction) correction.dropped.push(species);
  else mine.added[site] = mine.added[site]?.filter((each) => each !== species);
  changed(speciesOnForm().includes(species) ? `${speciesName(species)} is in the day's count. Correct that to take it out.` : "");
}

export function startCorrecting(row) {
  correction = { ...standingFor(row), changed: { ...row.values }, dropped: [] };
  const sites = camp.sites[row.kind];
  if (!camp.siteNames[row.values.site] && sites.length) correction.changed.site = sites[0];
  changed();
  formOf().querySelector("[data-more]").open = Boolean(row.refusal); // the fault may lie there
  const more = formOf().querySelector("[data-more-of-species]");
  if (more) more.open = [...more.querySelectorAll("input")].some((input) => input.value);
  byId("entry").scrollIntoView();
  byId("correcting").focus({ preventScroll: true });
}

export const formActions = {
  today: () => goTo(today()),
  "not-observed": saveNotObserved,
  "add-species": addSpecies,
  "drop-species": dropSpecies,
  cancel() {
    if (correction) correction = null;
    else if (confirm("Clear what you have typed?")) delete mine.drafts[current().kind];
    changed();
  },
  remove() {
    if (confirm(`Remove this? ${title(correction)}`)) store({ ...correction, remove: true }, `Removed: ${title(correction)}.`);
  },
};

const fishCounted = (row) => number(sum(partsOf(row), "count"));

function saveLabel(shown, count) {
  if (correction) return "Save the correction";
  if (count) return isEstimated(count) ? "Replace the estimate" : `Add to the ${fishCounted(count)} counted`;
  if (current().kind === WEIR) return "Save the count";
  if (current().kind === FISH) return `Save ${speciesName(shown.species ?? "") || "fish"} ${shown.tag || "without a number"}`;
  return shown.set ? `Save drift ${shown.set}` : "Save the day";
}

function drawPlace({ kind, site, date }) {
  for (const radio of byId("kinds").querySelectorAll("input")) {
    Object.assign(radio, { checked: radio.value === kind, disabled: Boolean(correction) });
  }
  const sites = [...new Set([...camp.sites[kind], site])].filter(Boolean);
  if (sites.join() !== [...byId("site").options].map((option) => option.value).join()) {
    byId("site").replaceChildren(...sites.map((slug) => new Option(siteName(slug), slug)));
  }
  byId("site").value = site;
  // Setting either while a date is half typed would wipe it.
  if (byId("date").max !== today()) byId("date").max = today();
  if (byId("date").value !== date && !byId("date").validity.badInput) byId("date").value = date;
  byId("other-day").hidden = date === today() || Boolean(correction);
  byId("other-day").firstChild.textContent = `This is for ${dayName(date)}, not today.`;
  byId("correcting").hidden = !correction;
  byId("correcting").textContent = correction ? `Correcting: ${title(correction)}` : "";
}

export function drawForm() {
  const { kind, date } = current(), form = formOf(), shown = values(), count = dayCount();
  drawPlace(current());
  for (const each of document.querySelectorAll("form[data-kind]")) each.hidden = each !== form;
  if (camp.area) suggestSpecies(speciesOnForm());
  if (takesAllSpecies(kind)) drawSteppers(form, current(), speciesOnForm(), measure());
  else if (camp.area) drawSpeciesChoice(form, speciesOnForm());
  for (const field of form.querySelectorAll("[data-field]")) {
    const name = field.dataset.name ?? field.dataset.field, input = form.elements[name], text = shown[name] ?? "";
    if (input instanceof RadioNodeList) input.forEach((radio) => (radio.checked = radio.value === text));
    else if (input.value !== text) input.value = text;
    field.hidden = !isAsked(name) && !correction?.values[name];
  }
  const show = (selector, isShown, text) => {
    const element = form.querySelector(selector);
    if (element) element.hidden = !isShown;
    if (element && text && element.textContent !== text) element.textContent = text;
  };
  const hasRows = otherRows().some((row) => isSame(row.values.crew, shown.crew?.trim()));
  show("[data-save]", true, saveLabel(shown, count));
  show("[data-replace]", count && !isEstimated(count), count && `Replace the ${fishCounted(count)}`);
  show("[data-act=cancel]", correction || mine.drafts[kind], correction ? "Cancel" : "Clear");
  show("[data-act=remove]", correction);
  show("[data-not-observed]", !correction && !hasRows);
  show("[data-not-observed] summary span", true, date === today() ? "today" : "that day");
}

export function listen(onChange) {
  redraw = onChange;
  byId("kinds").addEventListener("change", ({ target }) => {
    mine.kind = target.value;
    changed();
  });
  byId("date").addEventListener("change", ({ target }) => {
    if (/^[12]\d{3}-/.test(target.value)) goTo(target.value); // not while its year is being typed
  });
  byId("site").addEventListener("change", ({ target }) => {
    if (correction) correction.changed.site = target.value;
    else mine.sites[current().kind] = target.value;
    changed();
  });
  for (const form of document.querySelectorAll("form[data-kind]")) {
    form.addEventListener("submit", submit);
    form.addEventListener("input", ({ target }) => target.name && type(target.name, target.value));
    form.addEventListener("keydown", moveOnEnter);
    form.addEventListener("click", ({ target }) => target.matches(".joined button:not([data-act]), [data-sign]") && press(target));
    // So that typing takes the place of the 0 that a species starts with.
    form.addEventListener("focusin", ({ target }) => speciesOf(target.name ?? "") && target.value === "0" && target.select());
  }
}

// A keypad's Go key would otherwise save a fish before its length is in.
function moveOnEnter(event) {
  if (event.key !== "Enter" || !event.target.matches("input")) return;
  event.preventDefault();
  if (event.target.matches("[data-reason]")) return saveNotObserved();
  if (event.target.matches("[data-new-species]")) return addSpecies();
  const stops = [...event.currentTarget.querySelectorAll("input[name]:not([type=radio]), [data-save]")];
  const isAhead = (stop) => event.target.compareDocumentPosition(stop) & Node.DOCUMENT_POSITION_FOLLOWING;
  stops.find((stop) => isAhead(stop) && !stop.closest("[hidden], details:not([open])"))?.focus();
}

function press(button) {
  const input = button.closest(".field").querySelector("input");
  if ("step" in button.dataset) {
    const least = input.dataset.holds === "net" ? -Infinity : 0;
    type(input.name, `${Math.max(least, (Number(input.value) || 0) + Number(button.dataset.step))}`);
  } else if ("sign" in button.dataset) { // a phone's keypad of digits has no minus
    type(input.name, input.value.startsWith("-") ? input.value.slice(1) : `-${input.value.replace(/^0$/, "")}`);
    if (input.value === "-") input.focus();
  } else if ("now" in button.dataset) {
    type(input.name, riverTime().time);
  } else {
    input.inputMode = input.inputMode === "numeric" ? "text" : "numeric";
    input.focus();
  }
}
