// A small line chart with its key.
export default function ({ data, parentElement }) {
  const host = parentElement.querySelector(".curves");
  const key = data.lines
    .filter((line) => line.name)
    .map((line) => element("span", {}, element("i", { style: `border-color:${line.colour}` }), line.name));
  const frame = element("div.frame");
  host.replaceChildren(element("div.key", {}, key), frame);
  drawing(frame, (width, height) => lineChart(data, width, height, 11.5), data.alt).repaint();
}
