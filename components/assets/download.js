// Hands the visitor a file, once. The data is a line of JSON with the file's name, and then its bytes.

async function save(data) {
  const end = data.indexOf(10);
  const parsed = (bytes) => JSON.parse(new TextDecoder().decode(bytes));
  const [{ name, drawn }, bytes] = [parsed(data.subarray(0, end)), data.subarray(end + 1)];
  const contents = drawn ? await window.shelflabPicture(parsed(bytes), name.endsWith(".png")) : bytes;
  const href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export default function ({ data, key, setStateValue }) {
  const saving = (window.shelflabSaving ??= new Map());
  if (!saving.has(key)) saving.set(key, save(data).then(() => "saved", () => "failed"));
  saving.get(key).then((outcome) => setStateValue("outcome", outcome));
}
