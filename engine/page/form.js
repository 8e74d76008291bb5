/* global byId, made */
/* exported Form */
"use strict";

/** A number, and any unit after it. */
const QUANTITY = /^([-+]?(?:\d[\d_]*\.?\d*|\.\d+)(?:e[-+]?\d+)?)( .*|%)?$/i;
const PIXELS_PER_STEP = 3;

/**
 * The value moved by round steps of about 1 %, or "" if it is no number. It keeps its unit.
 * @param {string} value
 * @param {number} steps
 * @param {boolean} isWhole
 */
function stepped(value, steps, isWhole) {
  const parts = QUANTITY.exec(value.trim());
  if (!parts) return "";
  const number = Number(parts[1].replace(/_/g, ""));
  const step = isWhole || number === 0 ? 1 : 10 ** Math.floor(Math.log10(Math.abs(number) / 25));
  const moved = Number((number + steps * step).toPrecision(12));
  return (isWhole ? Math.max(0, moved) : moved) + (parts[2] || "");
}

/** @typedef {{field: Field, label: HTMLElement, unit: HTMLElement, input: HTMLInputElement | HTMLSelectElement}} Row */

/** The model's values as fields. The engine says which there are, and changes the text. */
class Form {
  /** @param {(path: string[], name: string, value: string, isNew: boolean) => void} onEdit */
  constructor(onEdit) {
    this.onEdit = onEdit;
    this.panel = byId("form");
    this.layout = "";
    /** @type {Map<string, Row>} by dotted key */
    this.rows = new Map();
    /** @type {Set<string>} the tables whose other keys are unfolded */
    this.unfolded = new Set();
  }

  /**
   * @param {FormTable[] | undefined} tables none if the text is not TOML
   * @param {boolean} isOwnEdit so fields stay where they are, and the one in use keeps its letters
   */
  show(tables, isOwnEdit) {
    if (!tables) {
      this.layout = "";
      this.rows.clear();
      this.panel.replaceChildren(made("p", { textContent: "The text has a mistake. Mend it there, or undo, to use the form." }));
      return;
    }
    const layout = JSON.stringify(tables.map(({ path, fields }) => [path, fields.map(({ name }) => name)]));
    if (layout !== this.layout || !isOwnEdit) this.build(tables);
    this.layout = layout;
    for (const { path, fields } of tables) {
      for (const field of fields) this.update([...path, field.name].join("."), field);
    }
  }

  /** @param {Problem[]} problems */
  mark(problems) {
    this.rows.forEach(({ input }, key) => {
      const isWrong = problems.some((problem) => `${problem.key}.`.startsWith(`${key}.`));
      input.setAttribute("aria-invalid", String(isWrong));
      const folder = input.closest("details");
      if (isWrong && folder) folder.open = true;
    });
  }

  /** @param {FormTable[]} tables */
  build(tables) {
    const focused = document.activeElement ? document.activeElement.id : "";
    this.rows.clear();
    this.panel.replaceChildren(...tables.map((table) => this.fieldset(table)));
    if (focused.startsWith("key:") && byId(focused)) byId(focused).focus();
  }

  /** @param {FormTable} table */
  fieldset({ path, help, fields }) {
    const title = path.join(".");
    const box = made("fieldset");
    const others = made("details", { open: this.unfolded.has(title) });
    others.ontoggle = () => (others.open ? this.unfolded.add(title) : this.unfolded.delete(title));
    const absent = fields.filter(({ value }) => !value).length;
    others.append(made("summary", { textContent: `${absent} more key${absent === 1 ? "" : "s"}` }));
    box.append(made("legend", { textContent: title || "model", title: help }));
    for (const field of fields) (field.value ? box : others).append(this.row(path, field));
    if (absent > 0) box.append(others);
    return box;
  }

  /**
   * @param {string[]} path
   * @param {Field} field
   */
  row(path, field) {
    const key = [...path, field.name].join(".");
    const input = field.choices.length > 0 ? made("select") : made("input", { autocomplete: "off", spellcheck: false });
    input.id = `key:${key}`;
    input.setAttribute("aria-describedby", `unit:${key} help:${key}`);
    const label = made("label", { textContent: field.name, htmlFor: input.id });
    const unit = made("span", { id: `unit:${key}`, className: "hint" });
    const row = { field, label, unit, input };
    this.rows.set(key, row);

    // One undo takes back all that was done in one visit to a field.
    let isNew = true;
    const edit = () => {
      this.onEdit(path, field.name, input.value, isNew);
      isNew = false;
    };
    input.oninput = edit;
    input.onfocus = label.onpointerenter = () => (isNew = true);
    if (input instanceof HTMLInputElement) this.addDragging(row, edit);

    const line = made("div", { className: "field" });
    line.append(label, input, unit, made("span", { id: `help:${key}`, className: "help", textContent: field.help }));
    return line;
  }

  /**
   * @param {Row} row
   * @param {() => void} edit
   */
  addDragging(row, edit) {
    const { label, input } = row;
    /** @type {(from: string, steps: number) => boolean} */
    const move = (from, steps) => {
      const value = stepped(from, steps, row.field.isWhole);
      if (!value || value === input.value) return false;
      input.value = value;
      edit();
      return true;
    };
    input.onkeydown = (event) => {
      const sign = event.key === "ArrowUp" ? 1 : event.key === "ArrowDown" ? -1 : 0;
      if (sign && move(input.value || row.field.fallback, sign * (event.shiftKey ? 10 : 1))) event.preventDefault();
    };
    label.onpointerdown = (press) => {
      const from = input.value || row.field.fallback;
      const pixels = PIXELS_PER_STEP * (row.field.isWhole ? 6 : 1);
      let hasMoved = false;
      label.setPointerCapture(press.pointerId);
      label.onpointermove = (event) => {
        const steps = Math.trunc((event.clientX - press.clientX) / pixels);
        hasMoved = hasMoved || steps !== 0;
        if (hasMoved) move(from, steps);
      };
      label.onlostpointercapture = () => (label.onpointermove = null);
    };
  }

  /**
   * @param {string} key
   * @param {Field} field
   */
  update(key, field) {
    const row = /** @type {Row} */ (this.rows.get(key));
    const { input, label, unit } = row;
    row.field = field;
    if (input instanceof HTMLSelectElement) {
      const values = new Set(["", ...field.choices, field.value]);
      const absent = field.fallback ? `(${field.fallback})` : "";
      if (input.length !== values.size) input.replaceChildren(...Array.from(values, (value) => new Option(value || absent, value)));
      input.value = field.value;
      return;
    }
    input.placeholder = field.fallback;
    // A field has one line, so the comments within a long list would swallow the rest of it.
    input.readOnly = /#.*\n/.test(field.value);
    if (input !== document.activeElement || !input.value) input.value = field.value.replace(/\s*\n\s*/g, " ");
    const parts = QUANTITY.exec(field.value || field.fallback);
    label.className = parts ? "scrub" : "";
    unit.textContent = parts && parts[2] ? "" : field.unit;
  }
}
