// Keeps the daily form on the phone. The page and its files are renewed together and then served
// from the copy, so that a page never runs with another version's scripts.
const PAGE = self.registration.scope;
const COPY = `runcast ${PAGE}`;
const PATIENCE = 4000; // a dying link often hangs instead of failing
const ANY = { cacheName: COPY, ignoreVary: true };

async function keep(page) {
  const html = await page.clone().text();
  const named = html.matchAll(/<(?:link|script|img)\b[^>]*\b(?:href|src)="([^"]+)"/g);
  const files = new Set([...named].map((found) => found[1]));
  const copy = await caches.open(COPY);
  await copy.addAll([...files].map((file) => new Request(file, { cache: "no-cache" })));
  await copy.put(PAGE, page);
}

async function renew() {
  const page = await fetch(PAGE, { redirect: "manual", cache: "no-cache" });
  if (page.ok) await keep(page.clone()).catch(() => {}); // with no room for a copy it still opens
  return page;
}

// The copy also stands in when the server is down or wants a sign-in: the crew can go on saving.
async function open(renewal) {
  const waited = new Promise((resolve) => setTimeout(resolve, PATIENCE));
  const page = await Promise.race([renewal.catch(() => {}), waited]);
  return page?.ok ? page : (await caches.match(PAGE, ANY)) ?? renewal;
}

self.addEventListener("install", (event) => {
  event.waitUntil(renew().then(() => self.skipWaiting()));
});

self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET") return;
  if (request.mode !== "navigate") {
    event.respondWith(caches.match(request, ANY).then((kept) => kept ?? fetch(request)));
  } else if (request.url.split(/[?#]/)[0] === PAGE) {
    const renewal = renew();
    event.waitUntil(renewal.catch(() => {}));
    event.respondWith(open(renewal));
  }
});
