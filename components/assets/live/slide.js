// A chart as a 16:9 slide: a title, the figure, and its inputs in small print. It is white in either theme.

const [WIDTH, HEIGHT, MARGIN] = [960, 540, 20];
const PIXELS_A_POINT = 2;
const LOOK = { color: "#17202a", family: "Arial, Helvetica, sans-serif", background: "#ffffff" };
const TITLE = { size: 20, weight: "bold", fill: LOOK.color };
const NOTE = { size: 11, weight: "normal", fill: "#4d5560" };
const LEADING = 1.3;
const LOWEST_FIGURE = 340;

function element(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

// SVG does not wrap text.
function lines(text, style) {
  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = `${style.weight} ${style.size}px ${LOOK.family}`;
  const found = [];
  for (const word of text.split(/\s+/)) {
    const longer = `${found.at(-1)} ${word}`;
    if (found.length && ruler.measureText(longer).width <= WIDTH - 2 * MARGIN) found[found.length - 1] = longer;
    else found.push(word);
  }
  return found;
}

const heightOf = (texts, style) => Math.ceil(texts.length * style.size * LEADING);

function written(texts, { size, weight, fill }, top) {
  const font = { "font-family": LOOK.family, "font-size": size, "font-weight": weight, fill };
  return texts.map((text, at) => element("text", { x: MARGIN, y: top + size * (1 + at * LEADING), ...font }, text));
}

async function asPng(svg, height) {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const size = { width: WIDTH * PIXELS_A_POINT, height: height * PIXELS_A_POINT };
  const canvas = Object.assign(document.createElement("canvas"), size);
  canvas.getContext("2d").drawImage(image, 0, 0, size.width, size.height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

// `figureFor(box, look)` gives the figure for a box of that size. Many scenarios' inputs make the slide taller.
export async function slide(Plotly, { title, notes }, figureFor, png) {
  const [above, below] = [lines(title, TITLE), notes.flatMap((note) => lines(note, NOTE))];
  const top = MARGIN / 2 + heightOf(above, TITLE) + 4;
  const foot = heightOf(below, NOTE) + MARGIN;
  const box = { width: WIDTH - 2 * MARGIN, height: Math.max(HEIGHT - top - foot, LOWEST_FIGURE) };
  const height = top + box.height + foot;
  const address = await Plotly.toImage(figureFor(box, LOOK), { format: "svg", ...box });
  const drawn = new DOMParser().parseFromString(decodeURIComponent(address.slice(address.indexOf(",") + 1)), "image/svg+xml");
  const whole = element(
    "svg",
    { width: WIDTH, height, viewBox: `0 0 ${WIDTH} ${height}` },
    element("rect", { width: WIDTH, height, fill: LOOK.background }),
    ...written(above, TITLE, MARGIN / 2),
    element("g", { transform: `translate(${MARGIN} ${top})` }, ...drawn.documentElement.childNodes),
    ...written(below, NOTE, top + box.height + MARGIN / 2),
  );
  const svg = new XMLSerializer().serializeToString(whole);
  return png ? asPng(svg, height) : svg;
}
