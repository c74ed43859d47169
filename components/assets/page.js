// Streamlit adds a history entry for every change of the address. Ours changes with every slider move, so
// Back would never leave the page: within one page, replace the entry instead. A query names its page (see
// address.py), because Streamlit puts it on whichever path is showing, and a slow device shows that late.
function keepOneEntryForEachPage() {
  const [push, replace] = [history.pushState.bind(history), history.replaceState.bind(history)];
  const pageOf = (url) => url.pathname.replace(/\/$/, "").split("/").pop();
  const waiting = new Map();
  let [showing, justLeft] = [location.pathname, null];

  function go(state, unused, address) {
    const url = new URL(address ?? location.href, location.href);
    const owner = url.searchParams.get("_page");
    url.search = url.search.slice(1).split("&").filter((part) => !part.startsWith("_page=")).join("&");
    const stray = owner !== null && owner !== pageOf(url);
    if (stray) waiting.set(owner, url.search);
    // After Back, a late run of the page that was left must not become a new entry.
    if (url.pathname === justLeft) return;
    if (url.pathname !== location.pathname) {
      showing = url.pathname;
      if (stray || !url.search) url.search = waiting.get(pageOf(url)) ?? "";
      waiting.clear();
      push(state, unused, url);
    } else if (!stray && (owner !== null || url.search)) {
      // An empty query is Streamlit clearing the address as it leaves, and Back will want ours.
      replace(state, unused, url);
    }
  }

  history.pushState = history.replaceState = go;
  addEventListener("popstate", () => {
    waiting.clear();
    [justLeft, showing] = [showing === location.pathname ? null : showing, location.pathname];
  });
  for (const act of ["click", "keydown"]) addEventListener(act, () => (justLeft = null), { capture: true });
  go(history.state, "", location.href);
}

// Number boxes are text boxes, so a phone would offer letters.
function offerDigits({ target }) {
  if (target.matches?.("[class*=st-key-number-] input[autocomplete=off]")) target.inputMode = "decimal";
}

// On a phone the menu covers the page, and Streamlit leaves it open.
function closeMenu({ target }) {
  if (target.closest?.("[data-testid=stSidebar] :is(a, [data-testid=stLogoLink])")) {
    document.querySelector("[data-testid=stSidebarCollapseButton] button")?.click();
  }
}

export default function () {
  if (window.shelflabPage) return;
  window.shelflabPage = true;
  keepOneEntryForEachPage();
  addEventListener("click", closeMenu);
  for (const touch of ["pointerdown", "focusin"]) addEventListener(touch, offerDigits, { capture: true });
}
