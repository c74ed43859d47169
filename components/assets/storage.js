// Keeps scenarios in this browser. Each has a key of its own, so that two tabs never write over
// each other's, and a change is made only if its entry is still as the server last saw it.

const PREFIX = "shelflab:scenario:";

// Where storage is blocked, scenarios last as long as the tab.
function standIn() {
  const entries = (window.shelflabEntries ??= new Map());
  return {
    blocked: true,
    keys: () => [...entries.keys()],
    get: (key) => entries.get(key) ?? null,
    set: (key, text) => (text === null ? entries.delete(key) : entries.set(key, text)),
  };
}

function openStore() {
  try {
    const storage = window.localStorage;
    storage.getItem(PREFIX);
    return {
      blocked: false,
      keys: () => Object.keys(storage).flatMap((key) => (key.startsWith(PREFIX) ? key.slice(PREFIX.length) : [])),
      get: (key) => storage.getItem(PREFIX + key),
      set: (key, text) => (text === null ? storage.removeItem(PREFIX + key) : storage.setItem(PREFIX + key, text)),
    };
  } catch {
    return standIn();
  }
}

// Makes all of the changes or none.
function apply(store, changes) {
  const needed = changes.filter(({ key, text }) => store.get(key) !== text);
  if (needed.some(({ key, was }) => store.get(key) !== was)) return "changed";
  const made = [];
  try {
    for (const change of needed) {
      store.set(change.key, change.text);
      made.unshift(change);
    }
    return "done";
  } catch (error) {
    for (const { key, was } of made) store.set(key, was);
    return error.name === "QuotaExceededError" ? "full" : "refused";
  }
}

// WebKit, which every browser on an iPhone uses, deletes a site's storage after seven days without a visit,
// unless it is persistent. Other browsers are asked too, but not waited for, since Firefox asks its user.
async function carryOut(store, changes) {
  const answer = apply(store, changes);
  if (answer !== "done" || store.blocked || changes.every(({ text }) => text === null)) return answer;
  const persistent = navigator.storage?.persist?.().catch(() => false);
  return navigator.vendor.startsWith("Apple") && !(await persistent) ? "temporary" : answer;
}

export default function ({ data, parentElement, setStateValue }) {
  const store = openStore();
  const answers = (window.shelflabAnswers ??= {});
  const begun = (window.shelflabRequests ??= new Map());
  for (const { id, changes } of data.requests) {
    if (!begun.has(id)) begun.set(id, carryOut(store, changes).then((answer) => (answers[id] = answer)));
  }

  // Each report makes the server run again, so only news is sent.
  function report() {
    const entries = Object.fromEntries(store.keys().sort().map((key) => [key, store.get(key)]));
    const state = JSON.stringify({ entries, answers, blocked: store.blocked, tries: parentElement.tries });
    if (state !== parentElement.reported) setStateValue("state", (parentElement.reported = state));
  }

  parentElement.listening?.abort();
  const listening = (parentElement.listening = new AbortController());
  window.addEventListener("storage", report, { signal: listening.signal });
  Promise.all(begun.values()).then(() => listening.signal.aborted || report());

  // The first report can be lost if another script reports at the same moment, so it is repeated until it is heard.
  function repeat(delay) {
    setTimeout(() => {
      if (listening.signal.aborted) return;
      parentElement.tries = (parentElement.tries ?? 0) + 1;
      report();
      repeat(2 * delay);
    }, delay);
  }
  if (!data.heard) repeat(300);
  return () => listening.abort();
}
