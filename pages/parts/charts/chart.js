// Draws one Plotly figure: once, at its final size, in place, and only when it nears the screen.

const PATIENCE = 30000;

// Streamlit's copy of Plotly, or undefined if its hidden chart has come and no copy with it.
async function plotly() {
  if (window.Plotly) return window.Plotly;
  window.mcdaPlotly ??= (async () => {
    const began = performance.now();
    const isLate = () =>
      document.querySelector(".st-key-plotly-loader .main-svg") || performance.now() - began > PATIENCE;
    while (!window.Plotly && !isLate()) await new Promise((resume) => setTimeout(resume, 20));
    return window.Plotly;
  })();
  return window.mcdaPlotly; // one promise for all charts, so that they draw in the order in which they came
}

function enlarged(trace, zoom) {
  const { marker, line } = structuredClone({ marker: trace.marker ?? {}, line: trace.line ?? {} });
  const size = marker.size ?? 9;
  marker.size = Array.isArray(size) ? size.map((each) => each * zoom) : size * zoom;
  if (line.width) line.width = Math.max(line.width, 3.5) * zoom;
  return { ...trace, marker, line };
}

async function draw(plot) {
  const Plotly = await plotly();
  if (!Plotly) return plot.giveUp();
  const { clientWidth: width, clientHeight: height, wanted, drawn } = plot;
  if (!plot.near || !width || !height) return;
  if (drawn?.figure === wanted.figure && drawn.width === width && drawn.height === height) return;
  plot.drawn = { figure: wanted.figure, width, height };

  const zoom = wanted.room ? Math.min(Math.max(innerWidth / 1366, 1), 1.4) : 1;
  const size = wanted.room ? 18 * zoom : 12.5;
  const { frames } = plot.parsed;
  const data = wanted.room ? plot.parsed.data.map((trace) => enlarged(trace, zoom)) : plot.parsed.data;
  const layout = structuredClone(plot.parsed.layout); // Plotly writes the ranges that it finds into it
  const { color, fontFamily } = getComputedStyle(plot);
  Object.assign(layout, { width, height, font: { color, family: fontFamily, size } });
  for (const name in layout) if (layout[name]?.title) layout[name].title.font ??= { size };
  for (const trace of data) if (trace.meta === "outlined") trace.marker.line.color = color;
  // Or a finger on a chart could not scroll the page.
  if (!wanted.tools || matchMedia("(pointer: coarse)").matches) layout.dragmode = layout.scene ? "turntable" : false;
  const buttons = [["lasso2d", "zoom2d", "pan2d", "resetScale2d"]];
  const config = wanted.tools ? { displaylogo: false, modeBarButtons: buttons } : { displayModeBar: false };
  await Plotly.react(plot, { data, layout, frames, config: { ...config, showTips: false } });
  plot.dispatchEvent(new Event("mcda-drawn", { bubbles: true }));
}

export default function ({ data, parentElement, setTriggerValue }) {
  const plot = parentElement.querySelector(".chart");
  if (plot.wanted?.figure !== data.figure) plot.parsed = JSON.parse(data.figure);
  plot.wanted = data;
  plot.giveUp = () => setTriggerValue("no_plotly", true);
  plot.style.setProperty("--height", `${plot.parsed.layout.height}px`);
  plot.setAttribute("aria-label", data.alt);
  if (!plot.observers) {
    const onScreen = (entries) => {
      plot.near = entries.at(-1).isIntersecting;
      draw(plot);
    };
    plot.observers = [new IntersectionObserver(onScreen), new ResizeObserver(() => draw(plot))];
    plot.observers.forEach((observer) => observer.observe(plot));
  }
  draw(plot);
  return () => {
    plot.observers?.forEach((observer) => observer.disconnect());
    plot.observers = plot.drawn = plot.near = undefined;
    window.Plotly?.purge(plot); // frees its WebGL contexts, and drops its listeners
    plot.purges = (plot.purges ?? 0) + 1;
  };
}
