// Fetches a file that the server has made, and hands it to the visitor once.

async function save({ address, name, drawn }) {
  // Relative to the page, but without any user name and password in its address, which fetch refuses.
  const reply = await fetch(new URL(address, location.origin + location.pathname));
  if (!reply.ok) throw new Error(reply.statusText);
  const contents = drawn ? await window.shelflabPicture(await reply.json(), name.endsWith(".png")) : await reply.blob();
  const href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export default function ({ data, key, setStateValue }) {
  const saving = (window.shelflabSaving ??= new Map());
  if (!saving.has(key)) saving.set(key, save(data).then(() => "saved", () => "failed"));
  saving.get(key).then((outcome) => setStateValue("outcome", outcome));
}
