// Small drawings in SVG, in the colour and the type of the page.

function svg(tag, attributes = {}, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat(3).filter(Boolean));
  return node;
}

const words = (x, y, text, more = {}) =>
  svg("text", { x, y, fill: "currentColor", "text-anchor": "middle", "dominant-baseline": "central", ...more }, text);
const stroke = (points, colour, width, more = {}) =>
  svg("polyline", {
    points: points.join(" "),
    fill: "none",
    stroke: colour,
    "stroke-width": width,
    "stroke-linejoin": "round",
    ...more,
  });
const dot = ([cx, cy], r, fill, more = {}) => svg("circle", { cx, cy, r, fill, ...more });

// An <svg> that fills `host`, and calls `draw(width, height)` for its children whenever it is resized or repainted.
function drawing(host, draw, label) {
  const node = host.appendChild(
    svg("svg", { role: "img", "aria-label": label, style: "position:absolute;inset:0;width:100%;height:100%" }),
  );
  host.style.position = "relative";
  node.repaint = () =>
    host.clientWidth && node.replaceChildren(...[draw(host.clientWidth, host.clientHeight)].flat(4).filter(Boolean));
  new ResizeObserver(node.repaint).observe(host);
  return node;
}

// An axis is {low, high, ticks: [[value, text]], title}; a line is {x, y, colour, dashed}; `mark` is an x to rule.
function lineChart({ x, y, lines, mark }, width, height, size) {
  const left = 0.58 * size * Math.max(0, ...y.ticks.map(([, text]) => text.length)) + 8;
  const bottom = height - size * (x.title ? 2.7 : 1.5);
  const across = (value) => left + ((value - x.low) / (x.high - x.low)) * (width - left - size);
  const up = (value) => bottom - ((value - y.low) / (y.high - y.low)) * (bottom - 0.8 * size);
  const small = { "font-size": size, opacity: 0.75 };
  const nodes = [
    y.ticks.map(([value, text]) => [
      stroke(
        [
          [left, up(value)],
          [width - size, up(value)],
        ],
        "#8A919C44",
        1,
      ),
      words(left - 5, up(value), text, { ...small, "text-anchor": "end" }),
    ]),
    x.ticks.map(([value, text]) => words(across(value), bottom + 0.9 * size, text, small)),
    x.title && words((left + width - size) / 2, height - 0.65 * size, x.title, small),
    Number.isFinite(mark) &&
      stroke(
        [
          [across(mark), 0],
          [across(mark), bottom],
        ],
        "#8A919C",
        size / 7,
        { "stroke-dasharray": "3 4" },
      ),
    lines.map((line) => {
      const points = line.x.map((value, i) => [across(value), up(line.y[i])]);
      const curve = stroke(
        points,
        line.colour,
        size / (line.dashed ? 8 : 5),
        line.dashed ? { "stroke-dasharray": "2 3" } : {},
      );
      return [curve, line.ends && dot(points.at(-1), size / 3, line.colour)];
    }),
  ];
  return Object.assign(nodes, { across, up });
}
