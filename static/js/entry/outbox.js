// Entries that have not arrived. They are in IndexedDB, which all tabs share and which says when a
// write has reached the disk. What it will not take is held in memory, and the page says so.
import { camp } from "./camp.js";

const NAME = `runcast ${camp.stock}`;
const PATIENCE = 10000; // some browsers never answer
const otherTabs = new BroadcastChannel(NAME);
const unkept = new Map();
let kept = [];
let announce = () => {};

function transact(mode, work) {
  return new Promise((resolve, reject) => {
    setTimeout(reject, PATIENCE);
    // Opened each time: a phone may close the connection while the page sleeps.
    const opening = indexedDB.open(NAME);
    opening.onupgradeneeded = () => opening.result.createObjectStore("entries", { keyPath: "id" });
    opening.onerror = reject;
    opening.onsuccess = () => {
      try {
        const transaction = opening.result.transaction("entries", mode, { durability: "strict" });
        const request = work(transaction.objectStore("entries"));
        transaction.oncomplete = () => resolve(request.result);
        transaction.onabort = reject;
      } catch (error) {
        reject(error);
      }
      opening.result.close();
    };
  });
}

async function read() {
  try {
    kept = await transact("readonly", (store) => store.getAll());
    outbox.isDenied = false;
  } catch {
    outbox.isDenied = true;
  }
  announce();
}

export const outbox = {
  isDenied: false,

  async open(onChange) {
    announce = onChange;
    otherTabs.onmessage = read;
    await read();
  },

  read,

  /** Everyone's, oldest first. */
  get all() {
    const entries = [...kept.filter((entry) => !unkept.has(entry.id)), ...unkept.values()];
    return entries.filter(Boolean).sort((one, other) => one.revision - other.revision);
  },

  get own() {
    return this.all.filter((entry) => entry.sender === camp.user);
  },

  get waiting() {
    return this.own.filter((entry) => !entry.refusal);
  },

  /** How many would be lost with the page. */
  get atRisk() {
    return [...unkept.values()].filter(Boolean).length;
  },

  /** `update` is given the entry as it now stands, and returns its successor or nothing. */
  async change(id, update) {
    try {
      await transact("readwrite", (store) => {
        const request = store.get(id);
        request.onsuccess = () => {
          const next = update(unkept.has(id) ? unkept.get(id) : request.result);
          try {
            if (next) store.put(next);
            else store.delete(id);
          } catch {
            store.transaction.abort();
          }
        };
        return request;
      });
      unkept.delete(id);
    } catch {
      unkept.set(id, update(this.all.find((entry) => entry.id === id)));
    }
    otherTabs.postMessage("changed");
    await read();
  },

  /** Store a new entry or, given one's `id`, its next revision. */
  save({ id = newId(), revision = 0, kind, values, record, seen, remove, choice, author }) {
    navigator.storage?.persist?.().catch(() => {});
    return this.change(id, (current) => ({
      id, kind, values, record, seen, remove, choice,
      // From the clock, so that two tabs never give different changes the same number.
      revision: Math.max(Date.now(), revision + 1, (current?.revision ?? 0) + 1),
      author: author ?? camp.user,
      sender: camp.user,
    }));
  },

  async keepWhatIsAtRisk() {
    for (const id of [...unkept.keys()]) await this.change(id, (entry) => entry);
  },
};

// Not randomUUID, which plain http lacks.
function newId() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}
