// Streamlit adds a history entry for every change of the address. Ours changes with every slider
// move, so Back would never leave the page: within one page, replace the entry instead.
export default function () {
  if (window.shelflabPage) return;
  window.shelflabPage = true;
  const push = history.pushState.bind(history);
  history.pushState = (state, unused, url) =>
    new URL(url, location.href).pathname === location.pathname
      ? history.replaceState(state, unused, url)
      : push(state, unused, url);
}
