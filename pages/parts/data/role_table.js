// A table's first rows under their columns' roles. Users' text is only ever assigned to textContent.

function node(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

export default function ({ data, parentElement, setTriggerValue }) {
  const strip = parentElement.querySelector(".roles");
  const scrolled = strip.scrollLeft;
  strip.replaceChildren(
    ...data.columns.map(({ name, role, reason, cells }) => {
      const column = node("div", `column is-${role}`);
      const choices = node("div", "choices");
      choices.role = "radiogroup";
      choices.ariaLabel = `Role of ${name}`;
      for (const [choice, hint] of Object.entries(data.roles)) {
        const button = node("button", choice === role ? "chosen" : "", choice);
        Object.assign(button, { title: hint, role: "radio", ariaChecked: String(choice === role) });
        button.onclick = () => choice !== role && setTriggerValue("change", { name, role: choice });
        choices.append(button);
      }
      const title = Object.assign(node("div", "name", name), { title: name });
      column.append(
        choices,
        node("div", "reason", reason),
        title,
        ...cells.map((cell) => node("div", "cell", cell || " ")),
      );
      return column;
    }),
  );
  strip.scrollLeft = scrolled;
}
