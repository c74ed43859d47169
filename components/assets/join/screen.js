// Draws a screen from models/classroom/phone.py. Every string goes in as text.

const part = (id) => document.getElementById(id);

function make(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function say(id, text) {
  part(id).textContent = text ?? "";
  part(id).hidden = !text;
}

function drawFacts(list, facts = []) {
  list.replaceChildren(
    ...facts.map(([label, value, meaning]) =>
      make("div", {}, make("dt", {}, `${label}: `), make("dd", {}, value, make("small", {}, meaning))),
    ),
  );
}

// The boxes outlive a round, so that what is being typed is never wiped.
function drawForm(form) {
  const node = part("form");
  node.hidden = !form;
  if (!form || node.dataset.activity === String(form.activity)) return;
  node.dataset.activity = form.activity;
  const boxes = (form.boxes ?? []).map(({ name, label, hint, signed }) => {
    // A keypad of digits may have no minus sign.
    const box = make("input", { name, required: true, maxLength: 30, autocomplete: "off", inputMode: signed ? "text" : "decimal" });
    return make("label", {}, label, box, make("small", {}, hint));
  });
  const votes = Object.entries(form.votes ?? {}).map(([value, label]) => make("button", { value }, label));
  node.replaceChildren(...boxes, ...(form.button ? [make("button", {}, form.button)] : votes));
}

function drawScreen({ name, code, heading, lines, form, receipt, facts, more, table = [], choices }) {
  part("who").replaceChildren(...(name ? [make("bdi", {}, name), ` · ${code}`] : []));
  part("heading").textContent = heading;
  // A line may break between a minus and a currency sign, which would turn a loss into a gain.
  part("lines").replaceChildren(...lines.map((line) => make("p", {}, line.replaceAll("−", "−\u2060"))));
  part("door").hidden = Boolean(name || choices);
  part("seated").hidden = !choices;
  part("seated").replaceChildren(...Object.entries(choices ?? {}).map(([value, label]) => make("button", { value }, label)));
  part("leave").hidden = !name;
  drawForm(form);
  say("receipt", receipt);
  drawFacts(part("facts"), facts);
  drawFacts(part("more").lastChild, more);
  part("more").hidden = !more?.length;
  part("table").parentElement.hidden = !table.length;
  part("table").replaceChildren(...table.map((row, at) => make("tr", {}, ...row.map((cell) => make(at ? "td" : "th", {}, cell)))));
}

