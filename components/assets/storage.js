// The browser's side of browser_storage.py. It keeps unsaved work and saved scenarios, and reports them to each
// new session: after a reload, a restart of the server or a long sleep.

const WORK = "shelflab:work:1:";
const SCENARIO = "shelflab:scenario:";
const RESEND_MS = 3000;

// `memory` holds what the browser would not store, for as long as the page is open.
const store = (window.shelflabStorage ??= { serial: 1, memory: {}, written: {}, begun: new Set(), answers: {} });

function open(name) {
  try {
    window[name].getItem(WORK);
    return window[name];
  } catch {
    return store.memory;
  }
}

function put(area, key, text) {
  if (text === null) delete area[key];
  else if (area === store.memory) area[key] = text;
  else area.setItem(key, text);
}

function read(prefix) {
  const all = [open("localStorage"), open("sessionStorage"), store.memory].flatMap(Object.entries);
  return Object.fromEntries(all.flatMap(([key, text]) => (key.startsWith(prefix) ? [[key.slice(prefix.length), text]] : [])));
}

// Only a changed entry is written, so a tab does not undo what another has done since.
function keepWork({ name, text, lasting }) {
  if (store.written[name] === text) return;
  store.written[name] = text;
  const [area, key] = [open(lasting ? "localStorage" : "sessionStorage"), WORK + name];
  for (const each of [area, store.memory]) put(each, key, null); // If there is no room, an outdated entry must not stay.
  try {
    put(area, key, text);
  } catch {
    put(store.memory, key, text);
  }
}

// Makes all of the changes or none, and only if each scenario is still as the server last saw it.
async function changeScenarios(changes) {
  const area = open("localStorage");
  const now = (key) => area[SCENARIO + key] ?? null;
  const needed = changes.filter(({ key, text }) => now(key) !== text);
  if (needed.some(({ key, was }) => now(key) !== was)) return "changed";
  const made = [];
  try {
    for (const change of needed) {
      put(area, SCENARIO + change.key, change.text);
      made.unshift(change);
    }
  } catch (error) {
    for (const { key, was } of made) put(area, SCENARIO + key, was);
    return error.name === "QuotaExceededError" ? "full" : "refused";
  }
  if (area === store.memory || changes.every(({ text }) => text === null)) return "done";
  // WebKit, which every browser on an iPhone uses, deletes a site's storage after seven days without a visit,
  // unless it is persistent. Other browsers are asked too, but not waited for, since Firefox asks its user.
  const persistent = navigator.storage?.persist?.().catch(() => false);
  return navigator.vendor.startsWith("Apple") && !(await persistent) ? "temporary" : "done";
}

const app = () => document.querySelector("[data-testid=stApp]");

// A report is repeated until its receipt comes, since Streamlit drops one that meets a fragment's run.
function report(again = false) {
  clearTimeout(store.timer);
  const { testConnectionState, testScriptState } = app().dataset;
  // A report interrupts the run in progress, which may carry a click. So it waits, unless it has news.
  // The server writes the address after its first report, and that needs page.js.
  const hasNews = () => !again && (store.heard > 0 || Object.keys(read("shelflab:")).length > 0);
  const urgent = () => testScriptState !== "rerunRequested" && hasNews();
  const ready = window.shelflabPage && testConnectionState === "CONNECTED" && (testScriptState === "notRunning" || urgent());
  if (ready) {
    const { serial, answers } = store;
    const work = store.heard > 0 && !store.reconnected ? undefined : read(WORK);
    const blocked = open("localStorage") === store.memory;
    store.send("report", JSON.stringify({ serial, work, scenarios: read(SCENARIO), answers, blocked }));
  }
  store.timer = setTimeout(report, ready ? RESEND_MS : 30, again || ready);
}

function reportNews() {
  store.serial += 1;
  report();
}

function listen() {
  addEventListener("storage", ({ key }) => (key ?? SCENARIO).startsWith(SCENARIO) && reportNews());
  // Streamlit does not run a page when it reconnects, so the page would show a session that may be gone.
  new MutationObserver(() => {
    store.reconnected = true;
    reportNews();
  }).observe(app(), { attributeFilter: ["data-test-connection-state"] });
}

export default function ({ data, setTriggerValue }) {
  if (data.entries) return data.entries.forEach(keepWork);
  if (data.requests) {
    store.heard = data.heard;
  } else {
    if (!store.send) listen();
    store.send = setTriggerValue;
  }
  for (const { id, changes } of data.requests ?? []) {
    if (store.begun.has(id)) continue;
    store.begun.add(id);
    changeScenarios(changes).then((answer) => {
      store.answers[id] = answer;
      reportNews();
    });
  }
  if (store.heard === store.serial) {
    clearTimeout(store.timer);
    store.timer = store.reconnected = null;
  } else if (store.send && store.heard !== undefined && !store.timer) {
    report();
  }
}
