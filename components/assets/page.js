// Streamlit adds a history entry for every change of the address. Ours changes with every slider
// move, so Back would never leave the page: within one page, replace the entry instead.
function keepOneHistoryEntry() {
  const push = history.pushState.bind(history);
  history.pushState = (state, unused, url) =>
    new URL(url, location.href).pathname === location.pathname
      ? history.replaceState(state, unused, url)
      : push(state, unused, url);
}

// While style.css holds back clicks, hold back the keys that would press something. Typing goes through.
function waitForWidgets(event) {
  const presses = /^(Enter| |Arrow.*)$/.test(event.key) && !event.target.matches("[type=text], [type=number]");
  if (presses && document.querySelector("[class*=st-key-] > [data-testid=stSkeleton]")) {
    event.preventDefault();
    event.stopPropagation();
  }
}

export default function () {
  if (window.shelflabPage) return;
  window.shelflabPage = true;
  keepOneHistoryEntry();
  addEventListener("keydown", waitForWidgets, { capture: true });
}
