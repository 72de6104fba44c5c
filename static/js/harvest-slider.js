// Redraws the goal chances as the further catch changes, from the Result's equally likely outcomes.
(() => {
  const form = document.querySelector("[data-harvest-slider]");
  const { stock, rivers, toCome } = JSON.parse(document.getElementById("harvest-outcomes").textContent);
  const slider = form.querySelector("[type=range]");
  const { harvest, risk } = form.elements;
  const each = (selector, act) => form.querySelectorAll(selector).forEach(act);
  const write = (selector, text) => each(selector, (element) => (element.textContent = text));

  // The rounding of estimates/wording.py, so that nothing jumps when the page is computed again.
  const round = (number, options) => number.toLocaleString("en-US", { roundingMode: "halfEven", ...options });
  function fish(number) {
    if (number < 1000) return round(number, { maximumFractionDigits: 0 });
    if (number < 9995000) return round(number, { maximumSignificantDigits: 3 });
    return `${round(number / 1e6, { minimumSignificantDigits: 3, maximumSignificantDigits: 3 })} million`;
  }
  function chance(share, exact) {
    if (!exact && share < 0.01) return "under 1%";
    if (!exact && share > 0.99) return "over 99%";
    return `${round(100 * share, { maximumFractionDigits: 0 })}%`;
  }
  function quantile(sorted, level) {
    const place = level * sorted.length - 0.5, below = sorted[Math.floor(place)];
    return below + (place % 1) * (sorted[Math.ceil(place)] - below);
  }
  // As in estimates/pages/goal_chances.py, so that the printed figures add up to 100%.
  function chances(left, { lower, upper }) {
    const below = left.filter((fish) => fish < lower).length;
    const above = upper ? left.filter((fish) => fish > upper).length : 0;
    const shares = { below: below / left.length, within: 1 - (below + above) / left.length, above: above / left.length };
    if (shares.within >= 0.01 && shares.within <= 0.99) {
      const percent = (share) => Number(round(100 * share, { maximumFractionDigits: 0 }));
      shares.within = (100 - percent(shares.below) - percent(shares.above)) / 100;
    }
    const exact = left[0] === left.at(-1);
    return Object.fromEntries(Object.entries(shares).map(([outcome, share]) => [outcome, chance(share, exact)]));
  }

  // As in estimates/core/harvest_advice.py and mixed_fishery.py.
  function safeHarvest() {
    const atRisk = (outcomes) => outcomes[Math.floor((risk?.value ?? 0) * outcomes.length + 1e-9)];
    const limits = rivers.filter((river) => river.atStake).map(({ spawners, passed, lower }) =>
      Math.min(atRisk(spawners), passed) >= lower ? atRisk(toCome) : Math.floor((atRisk(toCome) * (atRisk(spawners) - lower)) / Math.max(atRisk(spawners) - passed, 1)));
    if (stock) limits.push(atRisk(stock.spawners) - Math.max(stock.lower, stock.outOfReach));
    return limits.length ? Math.max(0, Math.min(...limits)) : atRisk(toCome);
  }

  // Each of these two gives its chance of missing the goal, in words.
  function drawStock(caught) {
    const left = stock.spawners.map((fish) => Math.max(stock.outOfReach, fish - caught));
    const words = chances(left, stock);
    for (const [outcome, text] of Object.entries(words)) write(`[data-chance=${outcome}]`, text);
    write("[data-median]", fish(quantile(left, 0.5)));
    write("[data-range]", `${fish(quantile(left, 0.1))} to ${fish(quantile(left, 0.9))}`);
    each("[data-curve]", (curve) => curve.setAttribute("transform", `translate(${-caught * stock.scale})`));
    return `${words.below} chance of missing the goal`;
  }
  function drawRiver(river, caught) {
    const rate = (n) => Math.min(caught / Math.max(toCome[n], 1), 1);
    const left = river.spawners.map((fish, n) => Math.round(fish - rate(n) * Math.max(fish - river.passed, 0)));
    const [low, middle, high] = [0.1, 0.5, 0.9].map((level) => (caught ? quantile(left, level) : river.quantiles[level]));
    const card = `[data-river="${river.site}"]`, words = chances(left, river);
    const place = (selector, name, fish) => each(`${card} ${selector}`, (mark) => mark.setAttribute(name, `${(100 * fish) / river.full}%`));
    for (const [outcome, text] of Object.entries(words)) write(`${card} [data-river-chance=${outcome}]`, text);
    write(`${card} [data-river-median]`, fish(middle));
    write(`${card} [data-river-range]`, `${fish(low)} to ${fish(high)}`);
    place("rect.main", "x", low);
    place("rect.main", "width", high - low);
    place("circle", "cx", middle);
    return `${words.below} chance of missing the goal at ${river.name}`;
  }

  function draw() {
    const caught = Math.max(0, harvest.valueAsNumber || 0);
    const missing = [...(stock ? [drawStock(caught)] : []), ...rivers.map((river) => drawRiver(river, caught)).slice(0, 1)];
    write("[data-safe]", fish(safeHarvest()));
    slider.value = caught;
    slider.setAttribute("aria-valuetext", `${round(caught)} fish: ${missing.join("; ")}`);
  }

  form.addEventListener("input", (event) => {
    if (event.target === slider) harvest.value = slider.value;
    draw();
  });
  each("[data-catch]", (button) =>
    button.addEventListener("click", () => {
      harvest.value = button.dataset.catch === "safe" ? safeHarvest() : button.dataset.catch;
      draw();
    }),
  );
  each("[data-scripted]", (element) => (element.hidden = false));
  draw();
})();
