// Hands the visitor a file, once. The data is a line of JSON with the file's name, and then its bytes.

export default function ({ data, key, setStateValue }) {
  const saved = (window.shelflabSaved ??= new Set());
  if (!saved.has(key)) {
    saved.add(key);
    const end = data.indexOf(10);
    const name = JSON.parse(new TextDecoder().decode(data.subarray(0, end)));
    const href = URL.createObjectURL(new Blob([data.subarray(end + 1)], { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
  setStateValue("saved", true);
}
