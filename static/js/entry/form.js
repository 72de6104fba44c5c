// The fields: what they hold, what they suggest, and saving them to the outbox.
import { camp, DRIFTS, FISH, Remembered, riverTime, today, WEIR } from "./camp.js";
import { measureOf, problems, withPoint } from "./checks.js";
import { isObserved, isSame, keyOf, mayBeSame, rowsOn, sum } from "./days.js";
import { holdings, send } from "./link.js";
import { outbox } from "./outbox.js";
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
let correction = null; // the row being corrected, with its `changed` values
let picked = null; // a day chosen by hand, which lapses at midnight
let savedAt = -Infinity, isSaving = false, redraw = () => {};

export function current() {
  if (correction) return { kind: correction.kind, site: correction.changed.site, date: correction.changed.date };
  const offered = Object.keys(camp.sites).filter((name) => camp.sites[name].length);
  const kind = offered.includes(mine.kind) ? mine.kind : offered[0] ?? DRIFTS;
  const site = camp.sites[kind].includes(mine.sites[kind]) ? mine.sites[kind] : camp.sites[kind][0];
  return { kind, site, date: mine.drafts[kind]?.date ?? (picked?.on === today() ? picked.date : today()) };
}

const formOf = () => document.querySelector(`form[data-kind="${current().kind}"]`);
const measure = () => measureOf(current(), correction?.values);
const isAsked = (name) => !BY_MEASURE.has(name) || FIELDS_OF_MEASURE[measure()].includes(name);

function otherRows() {
  const { kind, site, date } = current();
  const isCorrected = (row) => keyOf(row) === keyOf(correction) || (row.entry && row.entry === correction.id)
    || (row.record && row.record === correction.record);
  return rowsOn(kind, site, date).filter((row) => !correction || !isCorrected(row));
}

/** The count that the weir already has for the day, which a new one adds to or replaces. */
const dayCount = () => (current().kind === WEIR && !correction ? otherRows().find(isObserved) : undefined);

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
  const asked = Object.entries({ ...suggested, ...typed }).filter(([name]) => isAsked(name));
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
export function standingFor({ id, revision, author, record, kind, values, seen = holdings.value.seen }) {
  return { id, revision, record, kind, values, seen, author: id && author };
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
  return Object.fromEntries(Object.entries(values()).map(([name, text]) => [name, tidy(name, text)]).filter(([, text]) => text));
}

function addedTo(count, more) {
  const rows = [count, { values: more }];
  const isClipKnown = rows.some((row) => row.values.adipose_clipped);
  return {
    ...more,
    count: `${sum(rows, "count")}`,
    adipose_clipped: isClipKnown ? `${sum(rows, "adipose_clipped")}` : "",
    comments: rows.map((row) => row.values.comments).filter(Boolean).join("; "),
  };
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
  const found = problems(form, entered, measure(), otherRows());
  if (found.length) return showProblems(found);
  const count = dayCount(), replaced = correction ?? count;
  if (count && !count.estimated && event.submitter?.value !== "replace") entered = addedTo(count, entered);
  if (!correction && kind === DRIFTS) mine.crew = entered.crew ?? "";
  if (!correction && kind === FISH) {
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

export function startCorrecting(row) {
  correction = { ...standingFor(row), changed: { ...row.values } };
  const sites = camp.sites[row.kind];
  if (!camp.siteNames[row.values.site] && sites.length) correction.changed.site = sites[0];
  changed();
  formOf().querySelector("[data-more]").open = Boolean(row.refusal); // the fault may lie there
  byId("entry").scrollIntoView();
  byId("correcting").focus({ preventScroll: true });
}

export const formActions = {
  today: () => goTo(today()),
  "not-observed": saveNotObserved,
  cancel() {
    if (correction) correction = null;
    else if (confirm("Clear what you have typed?")) delete mine.drafts[current().kind];
    changed();
  },
  remove() {
    if (confirm(`Remove this? ${title(correction)}`)) store({ ...correction, remove: true }, `Removed: ${title(correction)}.`);
  },
};

function saveLabel(shown, count) {
  if (correction) return "Save the correction";
  if (count) return count.estimated ? "Replace the estimate" : `Add to the ${number(count.values.count)} counted`;
  if (current().kind === WEIR) return "Save the count";
  if (current().kind === FISH) return shown.tag ? `Save fish ${shown.tag}` : "Save fish without a number";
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
  for (const field of form.querySelectorAll("[data-field]")) {
    const name = field.dataset.field, input = form.elements[name], text = shown[name] ?? "";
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
  show("[data-replace]", count && !count.estimated, count && `Replace the ${number(count.values.count)}`);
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
    form.addEventListener("click", ({ target }) => target.matches(".joined button") && press(target));
  }
}

// A keypad's Go key would otherwise save a fish before its length is in.
function moveOnEnter(event) {
  if (event.key !== "Enter" || !event.target.matches("input")) return;
  event.preventDefault();
  if (event.target.matches("[data-reason]")) return saveNotObserved();
  const stops = [...event.currentTarget.querySelectorAll("input[name]:not([type=radio]), [data-save]")];
  const isAhead = (stop) => event.target.compareDocumentPosition(stop) & Node.DOCUMENT_POSITION_FOLLOWING;
  stops.find((stop) => isAhead(stop) && !stop.closest("[hidden], details:not([open])"))?.focus();
}

function press(button) {
  const input = button.parentElement.querySelector("input");
  if ("step" in button.dataset) {
    type(input.name, `${Math.max(0, (Number(input.value) || 0) + Number(button.dataset.step))}`);
  } else if ("now" in button.dataset) {
    type(input.name, riverTime().time);
  } else {
    input.inputMode = input.inputMode === "numeric" ? "text" : "numeric";
    input.focus();
  }
}
