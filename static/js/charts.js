// Shows the figures under the pointer, or under the arrow keys, on any chart.
for (const plot of document.querySelectorAll("svg[data-tips]")) {
  const tips = JSON.parse(plot.dataset.tips);
  if (!tips.length) continue;
  const guide = Object.assign(document.createElement("div"), { className: "guide", hidden: true });
  const tip = Object.assign(document.createElement("div"), { className: "tip", role: "status" });
  guide.append(tip);
  plot.after(guide);
  let shown = tips.length - 1;

  const show = (index) => {
    shown = Math.min(Math.max(index, 0), tips.length - 1);
    const [place, ...lines] = tips[shown];
    tip.replaceChildren(...lines.map((line) => Object.assign(document.createElement("div"), { textContent: line })));
    guide.style.left = `${place}%`;
    guide.classList.toggle("leftward", place > 50);
    guide.hidden = false;
  };
  const follow = (event) => {
    const box = plot.getBoundingClientRect();
    const place = (100 * (event.clientX - box.left)) / box.width;
    const distances = tips.map(([at]) => Math.abs(at - place));
    show(distances.indexOf(Math.min(...distances)));
  };
  plot.addEventListener("pointermove", follow);
  plot.addEventListener("pointerdown", follow);
  plot.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step) show(shown + step);
    if (event.key === "Escape") guide.hidden = true;
  });
  plot.addEventListener("pointerleave", (event) => (guide.hidden = event.pointerType === "mouse"));
  plot.addEventListener("blur", () => (guide.hidden = true));
}
