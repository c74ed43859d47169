// A phone's side of a room. One call is in flight at a time, and a join or an answer is kept and sent again
// until the server has replied to it. docs/formats.md has what the browser keeps.

const STORED = "shelflab:seats:1";
const POLL_MS = 1500;
const PATIENCE_MS = 15000;
const MOST_SEATS = 10;

const tidy = (code) => code.toUpperCase().replace(/[^A-Z0-9]/g, "");
const kept = { keys: {}, seats: {}, code: null, unsent: null };
const seatOf = (code, name) => `${code} ${name.trim().toLowerCase()}`;
const freshKey = () => [...crypto.getRandomValues(new Uint32Array(4))].map((x) => x.toString(16).padStart(8, "0")).join("");
let shown = null;
let busy = false;
let asking = false;
let timer;

try {
  const { keys, seats, code, unsent } = JSON.parse(localStorage.getItem(STORED));
  Object.assign(kept, { keys: { ...keys }, seats: { ...seats }, code, unsent });
} catch {
  // Nothing is kept yet, or storage is blocked.
}

function keep(changes) {
  Object.assign(kept, changes);
  for (const list of ["keys", "seats"]) kept[list] = Object.fromEntries(Object.entries(kept[list]).slice(-MOST_SEATS));
  try {
    localStorage.setItem(STORED, JSON.stringify(kept));
  } catch {
    // The seat then lasts as long as the page.
  }
}

function showDoor(...lines) {
  shown = null;
  drawScreen({ heading: "Join your class", lines });
}

function send(call, body) {
  asking = false;
  say("error", null);
  keep({ unsent: { call, body } });
  exchange();
}

async function post(call, body) {
  const stop = new AbortController();
  const waiting = setTimeout(() => stop.abort(), PATIENCE_MS);
  try {
    // Relative to the page, but without any user name and password in its address, which fetch refuses.
    const address = new URL(`room-calls/${call}`, location.origin + location.pathname);
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(address, { method: "POST", headers, body: JSON.stringify(body), signal: stop.signal });
    return { status: response.status, reply: response.status === 204 ? null : await response.json() };
  } catch {
    return { status: 0 };
  } finally {
    clearTimeout(waiting);
  }
}

// Several students may share a phone, and each gets their own seat back by its name.
function rememberSeat(name) {
  const key = kept.keys[kept.code];
  const others = Object.entries(kept.seats).filter(([, each]) => each !== key);
  keep({ seats: { ...Object.fromEntries(others), [seatOf(kept.code, name)]: key } });
}

function askWho(seated, { code, name }) {
  const answers = {
    rename: () => send("join", { code, name, rename: true }),
    other: () => join(code, name, freshKey()),
    stay: () => send("join", { code, name: seated }),
  };
  const choices = {
    rename: `Rename ${seated} to ${name}, and keep the answers`,
    other: `Join as ${name}, who is someone else`,
    stay: `Stay as ${seated}`,
  };
  asking = true;
  drawScreen({ heading: "Who is joining?", lines: [`This phone is in the room already, as ${seated}.`], choices });
  part("seated").onsubmit = (event) => {
    event.preventDefault();
    if (asking) answers[event.submitter.value]();
  };
}

function join(code, name, key) {
  keep({ code, keys: { ...kept.keys, [code]: key } });
  send("join", { code, name });
}

function receive(call, body, { status, reply }) {
  if (reply?.name) rememberSeat(reply.name);
  if (status === 409) return askWho(reply.name, body);
  if (status === 200) {
    if (call === "look" && shown) say("error", null);
    if (!shown) history.replaceState(null, "", location.pathname);
    drawScreen((shown = reply));
  } else if (status === 410 || (status === 400 && call !== "answer")) {
    // The key to a seat is never given up, since the server may only have been started on another folder.
    if (call === "join" && !Object.values(kept.seats).includes(kept.keys[kept.code])) delete kept.keys[kept.code];
    keep({ code: null });
    showDoor();
  } else if (status === 400) {
    // The teacher may have moved on, and the screen that says so must not wipe the reason.
    if (shown) shown.stage = null;
  }
  if (reply?.error) say("error", reply.error);
}

async function exchange() {
  if (busy || asking) return;
  clearTimeout(timer);
  const { code, unsent } = kept;
  if (!code || (document.hidden && !unsent && shown)) return;
  const { call, body } = unsent ?? { call: "look", body: { stage: shown?.stage } };
  const reason = shown?.stage === null ? part("error").textContent : null;
  busy = true;
  const result = await post(call, { ...body, key: kept.keys[code] });
  busy = false;
  const heard = [200, 204, 400, 409, 410].includes(result.status);
  const waits = unsent ? "No connection yet. This page keeps trying to send your answer." : "No connection. Trying again.";
  say("offline", heard ? null : (result.reply?.error ?? waits));
  if (heard && kept.code === code) {
    if (unsent && kept.unsent === unsent) keep({ unsent: null });
    receive(call, body, result);
    if (reason && call === "look" && result.status === 200) say("error", reason);
  }
  timer = setTimeout(exchange, heard && (kept.unsent || !shown || shown.stage === null) ? 0 : POLL_MS * (0.8 + 0.4 * Math.random()));
}

part("door").addEventListener("submit", (event) => {
  event.preventDefault();
  const code = tidy(part("code").value);
  if (!code) return say("error", "Type the code that is on the projector.");
  const name = part("name").value;
  join(code, name, kept.seats[seatOf(code, name)] ?? kept.keys[code] ?? freshKey());
});

part("form").addEventListener("submit", (event) => {
  event.preventDefault();
  const { activity, number } = shown.form;
  const texts = Object.fromEntries(new FormData(event.target));
  say("receipt", "Sending…");
  send("answer", { activity, number, texts, vote: event.submitter?.value ?? "", language: navigator.language });
});

part("leave").addEventListener("click", () => {
  part("code").value = kept.code;
  keep({ code: null, unsent: null });
  showDoor();
});

document.addEventListener("visibilitychange", exchange);
addEventListener("online", exchange);

const scanned = tidy(new URLSearchParams(location.search).get("room") ?? "");
if (scanned && scanned !== kept.code) keep({ code: kept.keys[scanned] ? scanned : null, unsent: null });
part("code").value = scanned;
if (kept.code) exchange();
else showDoor();
