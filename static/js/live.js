// Reloads an analysis's page when a newer Result has been stored.
(() => {
  const status = document.querySelector("[data-shown]");
  if (!status) return;
  const QUICK = 300, USUAL = 700, IDLE = 15000, IDLE_AFTER = 5 * 60 * 1000;
  let lastActive = Date.now();
  for (const name of ["pointerdown", "keydown", "visibilitychange"]) {
    document.addEventListener(name, () => (lastActive = Date.now()));
  }
  const typing = () => document.activeElement.matches("input, select, textarea");

  async function look() {
    let pause = Date.now() - lastActive > IDLE_AFTER ? IDLE : USUAL;
    if (!document.hidden) {
      try {
        const headers = { "X-Shown": status.dataset.shown };
        const answer = await fetch(location.href, { headers, redirect: "manual", cache: "no-store" });
        if (answer.status === 205 && !typing()) return location.reload();
        if (answer.status === 202 || answer.status === 205) {
          status.querySelector("[data-updating]")?.removeAttribute("hidden");
          if (pause === USUAL) pause = QUICK;
        } else if (answer.status !== 204) {
          pause = IDLE;
        }
      } catch {
        pause = IDLE; // the link is down; what is shown stays
      }
    }
    setTimeout(look, pause);
  }
  setTimeout(look, QUICK);
})();
