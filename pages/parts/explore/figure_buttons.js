// SVG and PNG are drawn by the browser's own Plotly, so the server needs no renderer.
export default function ({ data, parentElement }) {
  for (const button of parentElement.querySelectorAll("button")) {
    button.onclick = async () => {
      const figure = JSON.parse(data), format = button.dataset.format;
      const { width, height } = figure.layout;
      const url = await window.Plotly.toImage(figure, { format, width, height, scale: format === "png" ? 3 : 1 });
      const href = URL.createObjectURL(await (await fetch(url)).blob());
      Object.assign(document.createElement("a"), { href, download: `pictures.${format}` }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60000);
    };
  }
}
