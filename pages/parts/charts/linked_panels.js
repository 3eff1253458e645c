// Links the panels in the browser: one hover marks a sample in all of them, and one lasso selects in all.
// Users' text arrives as data and is only ever assigned to textContent.

const PLOTS = '[class*="st-key-linked-"] .js-plotly-plot';

function floating(className, style) {
  const node = document.body.appendChild(document.createElement("div"));
  node.className = className;
  node.style.cssText = "position:fixed;z-index:999999;pointer-events:none;" + style;
  return node;
}

const TYPES = { f4: Float32Array, f8: Float64Array };

// Plotly's JSON holds an array of numbers either as it is or in base64.
function numbers(values) {
  if (!values.bdata) return values;
  return new TYPES[values.dtype](Uint8Array.from(atob(values.bdata), (byte) => byte.charCodeAt(0)).buffer);
}

function locate(plot, row) {
  const share = (value, [low, high]) => (value - low) / (high - low);
  for (const trace of plot.data) {
    const index = trace.customdata?.indexOf(row) ?? -1;
    if (index < 0) continue;
    const x = share(numbers(trace.x)[index], plot.layout.xaxis.range);
    const y = share(numbers(trace.y)[index], plot.layout.yaxis.range);
    if (x < 0 || x > 1 || y < 0 || y > 1) return null;
    const box = plot.querySelector(".nsewdrag").getBoundingClientRect(); // the area inside the axes
    return { x: box.left + x * box.width, y: box.bottom - y * box.height };
  }
  return null;
}

function details(data, row) {
  const line = (text, tag = "div") => Object.assign(document.createElement(tag), { textContent: text });
  const [name, label, content] = data.rows[row];
  const heading = [line(label, "b"), line(name)];
  if (!data.columns) {
    const image = Object.assign(document.createElement("img"), { src: content, alt: "" });
    image.style.cssText = "display:block;margin:4px auto 0;width:128px;height:128px;object-fit:contain";
    return [...heading, image];
  }
  const lines = data.columns.map((column, i) => `${column}: ${content[i]}`);
  if (data.more) lines.push(`and ${data.more} more`);
  return [...heading, ...lines.map((text) => line(text))];
}

export default function ({ data, setStateValue }) {
  const plots = () => [...document.querySelectorAll(PLOTS)].filter((plot) => plot.layout?.xaxis?.range && plot.on);
  const bound = new Map();
  let shown = [];
  let selected = new Set(data.selected);

  function unhover() {
    shown.forEach((node) => node.remove());
    shown = [];
  }

  function hover(source, event) {
    unhover();
    const row = event.points[0].customdata;
    // The card says all that Plotly's own label would.
    source.querySelector(".hoverlayer").style.opacity = data.rows[row] ? 0 : 1;
    if (!data.rows[row]) return;
    for (const plot of plots()) {
      const at = locate(plot, row);
      if (!at) continue;
      const ring = floating("mcda-ring", `left:${at.x - 11}px;top:${at.y - 11}px;width:22px;height:22px;
        box-sizing:border-box;border:2.5px solid #111;border-radius:50%;box-shadow:0 0 0 2px #fff`);
      ring.dataset.row = row;
      shown.push(ring);
      if (plot !== source) continue;
      const card = floating("mcda-card", `padding:6px;border-radius:8px;background:#fff;color:#1f2430;
        font:12px/1.4 sans-serif;white-space:nowrap;box-shadow:0 2px 12px rgba(0,0,0,.35)`);
      card.append(...details(data, row));
      const { width, height } = card.getBoundingClientRect();
      card.style.left = `${Math.max(4, Math.min(at.x - width / 2, window.innerWidth - width - 4))}px`;
      card.style.top = `${at.y - height - 18 > 0 ? at.y - height - 18 : at.y + 18}px`;
      shown.push(card);
    }
  }

  function paint(plot) {
    const wanted = plot.data.map((trace) =>
      selected.size && Array.isArray(trace.customdata)
        ? trace.customdata.flatMap((row, index) => (selected.has(row) ? [index] : []))
        : null);
    if (JSON.stringify(wanted) === JSON.stringify(plot.data.map((trace) => trace.selectedpoints ?? null))) return;
    window.Plotly.update(plot, { selectedpoints: wanted }, { selections: [] });
  }

  function select(points) {
    selected = new Set(points.map((point) => point.customdata).filter(Number.isInteger));
    setStateValue("selection", { token: data.token, rows: [...selected] });
    plots().forEach(paint);
  }

  // Runs now, and again whenever chart.js has drawn something.
  function bind() {
    for (const plot of bound.keys()) if (!plot.isConnected) bound.delete(plot);
    for (const plot of plots()) {
      paint(plot);
      if (bound.has(plot) && bound.get(plot).purges === plot.purges) continue;
      const handlers = {
        plotly_hover: (event) => hover(plot, event),
        plotly_unhover: unhover,
        plotly_selected: (event) => (event?.lassoPoints || event?.range) && select(event.points),
        plotly_doubleclick: () => selected.size && select([]),
        plotly_deselect: () => selected.size && select([]),
      };
      for (const [name, handler] of Object.entries(handlers)) plot.on(name, handler);
      bound.set(plot, { purges: plot.purges, handlers });
      plot.dataset.linked = data.token;
    }
  }

  function release() {
    document.removeEventListener("mcda-drawn", bind);
    unhover();
    window.removeEventListener("scroll", unhover, true);
    for (const [plot, { handlers }] of bound)
      for (const [name, handler] of Object.entries(handlers)) plot.removeListener?.(name, handler);
    bound.clear();
  }

  window.mcdaReleaseLinks?.(); // new data calls this function again without cleaning up first
  window.mcdaReleaseLinks = release;
  document.addEventListener("mcda-drawn", bind);
  window.addEventListener("scroll", unhover, true);
  bind();
  return release;
}
