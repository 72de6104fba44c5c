// Mistakes that can be told at once, while the fish is still in hand. The server checks again.
import { camp, DRIFTS, FISH, today, WEIR } from "./camp.js";
import { isObserved, mayBeSame, isSame } from "./days.js";

const NUMBERS = {
  whole: [/^\d{1,9}$/, "Enter a whole number, in digits alone."],
  amount: [/^(\d{1,9}(\.\d*)?|\.\d+)$/, "Enter a number, such as 12 or 12.5."],
  signed: [/^-?(\d{1,9}(\.\d*)?|\.\d+)$/, "Enter a number, such as 12 or -0.5."],
};

/** Some keypads have a comma for the point. 1,200 is left to be refused: it could be either. */
export const withPoint = (text) => text.replace(/^(-?\d*),(\d{1,2})$/, "$1.$2");

/** How a drift's effort is given: its own way if it is a stored one, or else the site's. */
export function measureOf(values, stored = {}) {
  return ["cpue", "minutes", "effort"].find((name) => stored[name]) ?? camp.measures[values.site] ?? "minutes";
}

/** Pairs of a field's name and what is wrong. `others` are the rest of that day's rows. */
export function problems(form, values, measure, others) {
  const found = [];
  if (!values.date) found.push(["date", "Choose the date."]);
  if (values.date > today()) found.push(["date", "That day has not come yet at the river."]);
  for (const input of form.querySelectorAll("[data-holds]")) {
    const [pattern, message] = NUMBERS[input.dataset.holds];
    if (values[input.name] && !pattern.test(values[input.name])) found.push([input.name, message]);
  }
  return found.length ? found : [...BY_KIND[form.dataset.kind](values, others.filter(isObserved), measure)];
}

const BY_KIND = {
  *[DRIFTS](values, others, measure) {
    const caught = Number(values.catch || 0) + Number(values.catch_other || 0);
    if (values.set && others.some((row) => row.values.set === values.set && isSame(row.values.crew, values.crew))) {
      yield ["set", `Drift ${values.set} is already in the list. Correct it there, or use another number.`];
    }
    if (measure === "minutes" && !values.minutes) yield ["minutes", "Enter the start and stop, or the minutes."];
    if (measure === "effort" && !values.effort) yield ["effort", "Enter the effort."];
    if (measure === "cpue" && !values.cpue) yield ["cpue", "Enter the day's index."];
    if (caught && values.minutes && !Number(values.minutes)) yield ["minutes", `0 minutes fished, but ${caught} fish caught.`];
    if (caught && values.effort && !Number(values.effort)) yield ["effort", `No effort, but ${caught} fish caught.`];
    if (measure !== "cpue" && !values.catch) yield ["catch", "Enter the catch: 0 if there was none."];
  },

  *[FISH](values, others) {
    const isTwin = (row) => isSame(row.values.tag, values.tag) && mayBeSame(row.values.tag_colour, values.tag_colour);
    if (values.tag && others.some(isTwin)) {
      yield ["tag", `Tag ${values.tag} is already in the list. Check the number, or correct that fish.`];
    }
    if (values.tag && values.count > 1) yield ["count", "A numbered tag is on one fish."];
  },

  *[WEIR](values) {
    if (!values.count) yield ["count", "Enter the count: 0 if you looked and saw none."];
    else if (Number(values.adipose_clipped) > Number(values.count)) {
      yield ["adipose_clipped", `${values.adipose_clipped} clipped, but ${values.count} counted.`];
    }
  },
};
