// The live sentence, cards and notes. Streamlit's own elements are never changed: ours stand in beside them.

const standIns = new Map();

function standIn(parent, className, tag = "div") {
  if (!standIns.has(parent)) {
    standIns.set(parent, parent.appendChild(Object.assign(document.createElement(tag), { className })));
    parent.dataset.standIn = "";
  }
  return standIns.get(parent);
}

const span = (className, textContent) => Object.assign(document.createElement("span"), { className, textContent });

function showCard(card, { value = "–", change, before, tone } = {}) {
  standIn(card.querySelector("[data-testid=stMetricValue]"), "live-value").textContent = value;
  const pill = span(`live-pill ${tone}`, `${change?.startsWith("−") ? "↓" : "↑"} ${change}`);
  standIn(card, "live-change").replaceChildren(...(change ? [pill, span("live-before", before)] : []));
}

export function showAnswer({ sentence, cards = [], notes = [], remarks = [], error }) {
  const place = document.querySelector(".st-key-sentence [data-testid=stMarkdownContainer]");
  if (!place) return;
  // A sentence that went back and forth between one line and two would shake the charts.
  const height = place.querySelector("p:last-child")?.offsetHeight;
  const words = standIn(place, "live-sentence", "p");
  words.style.minHeight = `${height}px`;
  words.classList.toggle("refused", Boolean(error));
  for (const each of [words, ...document.querySelectorAll(".shelflab-echo")]) each.textContent = error ?? sentence;
  const row = document.querySelector(".st-key-cards");
  if (!row) return;
  row.querySelectorAll("[data-testid=stMetric]").forEach((card, at) => showCard(card, cards[at]));
  const caption = document.querySelector(".st-key-remarks [data-testid=stCaptionContainer]");
  if (caption) standIn(caption, "live-remarks").textContent = remarks.join(" ");
  standIn(row, "live-notes").textContent = notes.join("\n");
}

function tableOf({ headings, rows, totals }) {
  const table = document.createElement("table");
  for (const texts of rows.length ? [headings, ...rows] : []) {
    const row = table.insertRow();
    row.className = texts === headings ? "headings" : totals.includes(texts[0]) ? "total" : "";
    for (const text of texts) row.insertCell().textContent = text;
  }
  return table;
}

// A worked solution: the numbers of its formulas by caption, its conclusion, and its marginal gain and cost.
// Without one, the inputs have no plan.
export function showWorking({ formulas = {}, conclusion = "", table = { rows: [] } } = {}) {
  for (const line of document.querySelectorAll(".st-key-formulas p")) {
    standIn(line, "live-formula", "span").textContent = formulas[line.firstChild.textContent] ?? "= –";
  }
  const margins = document.querySelector(".st-key-margins");
  if (margins) standIn(margins, "live-margins").replaceChildren(span("total", conclusion), tableOf(table));
}

export function removeAnswer() {
  for (const [parent, element] of standIns) {
    element.remove();
    delete parent.dataset.standIn;
  }
  standIns.clear();
  const sentence = document.querySelector(".st-key-sentence")?.innerText;
  for (const each of document.querySelectorAll(".shelflab-echo")) each.textContent = sentence ?? "";
}
