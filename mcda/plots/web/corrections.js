// What the user has decided about labels: by row, a class's name, or "" to exclude it.

class Corrections {
  constructor(rows, given, decided) {
    Object.assign(this, { rows, earlier: given, history: [] });
    this.decided = new Map(decided);
  }

  fitted(row) {
    return this.rows.classes[this.rows.codes[row]] ?? "";
  }

  // As in the file, before any refit.
  given(row) {
    return this.earlier[row] ?? this.fitted(row);
  }

  has(row) {
    return this.decided.has(row);
  }

  get(row) {
    return this.decided.get(row) ?? this.given(row);
  }

  // An undefined label takes the decision back.
  set(row, label, { remember = true } = {}) {
    if (remember) this.history.push([row, this.decided.get(row)]);
    if (label === undefined) this.decided.delete(row);
    else this.decided.set(row, label);
  }

  undo() {
    const [row, label] = this.history.pop() ?? [];
    if (row !== undefined) this.set(row, label, { remember: false });
    return row;
  }

  // How many labels differ from those that the map was fitted on.
  get pending() {
    const touched = new Set([...this.decided.keys(), ...Object.keys(this.earlier).map(Number)]);
    return [...touched].filter((row) => this.get(row) !== this.fitted(row)).length;
  }
}
