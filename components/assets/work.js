// Keeps unsaved work in this browser, and hands it to each new session: after a reload, a restart of the
// server or a long sleep. Writing needs no answer, so it never makes the page run. See browser_storage.py.

const PREFIX = "shelflab:work:1:";
const RESEND_MS = 3000;

const work = (window.shelflabWork ??= { written: new Map(), unstored: new Map(), queued: new Map() });

function read() {
  const entries = {};
  for (const store of ["localStorage", "sessionStorage"]) {
    try {
      for (const [key, text] of Object.entries(window[store])) {
        if (key.startsWith(PREFIX)) entries[key.slice(PREFIX.length)] = text;
      }
    } catch {
      // Storage is blocked.
    }
  }
  return { ...entries, ...Object.fromEntries(work.unstored) };
}

// Only news is written, so a tab does not undo what another has done since.
function write({ name, text, lasting }) {
  if (work.written.get(name) === text) return;
  work.written.set(name, text);
  work.unstored.delete(name);
  try {
    const store = lasting ? localStorage : sessionStorage;
    store.removeItem(PREFIX + name); // If there is no room, an outdated entry must not stay.
    if (text !== null) store.setItem(PREFIX + name, text);
  } catch {
    if (text !== null) work.unstored.set(name, text);
  }
}

// Nothing is written over until the session has had what was there.
function flush() {
  for (const [name, entry] of work.queued) {
    if (entry.session !== work.session || entry.reports < work.reports) continue;
    write(entry);
    work.queued.delete(name);
  }
}

function report() {
  clearTimeout(work.resend);
  work.send("report", JSON.stringify({ session: work.session ?? null, entries: read() }));
  work.resend = setTimeout(report, RESEND_MS);
}

// Streamlit does not run a page when it reconnects, so its downloads would lead to a session that is gone.
function reportOnReconnecting() {
  const app = document.querySelector("[data-testid=stApp]");
  new MutationObserver(() => {
    clearTimeout(work.resend);
    work.resend = null;
    if (app.dataset.testConnectionState === "CONNECTED") report();
  }).observe(app, { attributeFilter: ["data-test-connection-state"] });
}

// A receipt says which session is running, and how many reports it has had.
function answer({ session, reports }) {
  const isNew = session !== work.session;
  if (reports > (isNew ? 0 : work.reports) || (isNew && Object.keys(read()).length === 0)) {
    clearTimeout(work.resend);
    Object.assign(work, { session, reports, resend: null });
  } else if (isNew && !work.resend) {
    report();
  }
}

export default function ({ data, setTriggerValue }) {
  if (data.entries) {
    for (const entry of data.entries) work.queued.set(entry.name, { ...data, ...entry });
  } else if (data.wanted) {
    work.wanted = true;
  } else if (data.session) {
    work.receipt = data;
  } else {
    if (!work.send) reportOnReconnecting();
    work.send = setTriggerValue;
  }
  if (work.send && work.receipt) answer(work.receipt);
  if (work.send && work.wanted) {
    work.wanted = false;
    if (!work.resend) report();
  }
  flush();
}
