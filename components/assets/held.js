// Tells the page where a held slider is, since Streamlit's own report only when they are let go.
// One report is on its way at a time. This component comes last, so a new `run` means that the page has answered.

export default function ({ data, setTriggerValue }) {
  const state = (window.shelflabHeld ??= listen());
  Object.assign(state, { data, setTriggerValue, waiting: state.waiting && state.data.run === data.run });
  send(state);
}

function send(state) {
  if (state.waiting || !state.next) return;
  state.setTriggerValue("held", state.next);
  Object.assign(state, { next: null, waiting: true });
}

function listen() {
  const state = {};
  addEventListener("pointerdown", (event) => {
    const key = Object.keys(state.data.values).find((each) => event.target.closest?.(`.st-key-${each}`));
    const slider = key && document.querySelector(`.st-key-${key} input[type=range]`);
    if (!slider) return;
    const [from, start, over] = [state.data.values[key], slider.value, new AbortController()];
    let moved = false;
    const watching = new MutationObserver(() => {
      moved = true;
      state.next = { key, from, to: slider.valueAsNumber };
      send(state);
    });
    watching.observe(slider, { attributeFilter: ["aria-valuetext"] });
    const letGo = () => {
      over.abort();
      watching.disconnect();
      Object.assign(state, { next: null, waiting: false });
      // Back at its start the slider reports nothing, and the page would keep the last position that it heard of.
      if (moved && slider.value === start) state.setTriggerValue("held", {});
    };
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, letGo, { signal: over.signal, capture: true });
  }, { capture: true });
  return state;
}
