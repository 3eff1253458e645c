// The classes as buttons: a click shows one alone in every panel, and further clicks add to it.
export default function ({ data, parentElement }) {
  const host = parentElement.querySelector(".legend");
  return withParcels(host, () => {
    const sent = parcel(data.slot, data.token);
    const shared = sent && sharedBy(sent);
    const mark = () => buttons.forEach((each) => (each.ariaPressed = shared?.isolated.has(each.code) ?? false));
    const toggle = (code) => {
      if (!shared) return;
      if (!shared.isolated.delete(code)) shared.isolated.add(code);
      mark();
      for (const each of document.querySelectorAll(".panel-host"))
        if (each.panel?.shared === shared) each.panel.highlight();
    };
    const buttons = data.entries.map(([code, name, colour, symbol]) => {
      const label = [element("span.mark", { style: `color:${colour}` }, GLYPHS[symbol]), name];
      return Object.assign(
        button(label, () => toggle(code), "Show this class alone, or add it"),
        { code },
      );
    });
    mark();
    host.replaceChildren(...buttons, element("span.key", {}, data.key));
  });
}
