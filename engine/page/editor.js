/* global byId, made */
/* exported Editor, setUpTabs */
"use strict";

/** The model's text, over its numbered lines. */
class Editor {
  /** @param {(text: string) => void} onEdit */
  constructor(onEdit) {
    this.area = /** @type {HTMLTextAreaElement} */ (byId("text"));
    this.lines = byId("lines");
    this.area.oninput = () => onEdit(this.area.value);
    this.area.onscroll = () => (this.lines.style.transform = `translateY(${-this.area.scrollTop}px)`);
  }

  /** @param {string} text */
  show(text) {
    if (this.area.value !== text) this.area.value = text;
    const count = text.split("\n").length;
    while (this.lines.children.length > count) this.lines.children[count].remove();
    for (let line = this.lines.children.length + 1; line <= count; line++) {
      this.lines.append(made("div", { textContent: String(line).padStart(3) }));
    }
  }

  /** @param {Problem[]} problems */
  mark(problems) {
    this.lines.querySelectorAll(".wrong").forEach((line) => (line.className = ""));
    for (const { line } of problems) {
      if (this.lines.children[line - 1]) this.lines.children[line - 1].className = "wrong";
    }
    this.area.setAttribute("aria-invalid", String(problems.length > 0));
  }

  /** @param {number} line */
  select(line) {
    const lines = this.area.value.split("\n").slice(0, line);
    const end = lines.join("\n").length;
    this.area.focus();
    this.area.setSelectionRange(end - lines[lines.length - 1].length, end);
    const row = /** @type {HTMLElement} */ (this.lines.children[lines.length - 1]);
    this.area.scrollTop = row.offsetTop - this.area.clientHeight / 2;
  }
}

/**
 * Returns a function that chooses a tab by its id. Arrow keys move between them.
 * @param {string} list
 * @param {(id: string) => void} onChoice
 */
function setUpTabs(list, onChoice) {
  const tabs = Array.from(byId(list).querySelectorAll("button"));
  /** @param {string} id */
  const choose = (id) => {
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", String(tab.id === id));
      tab.tabIndex = tab.id === id ? 0 : -1;
    }
    onChoice(id);
  };
  tabs.forEach((tab, i) => {
    tab.onclick = () => choose(tab.id);
    tab.onkeydown = (event) => {
      if (event.key !== "ArrowLeft" && event.key !== "ArrowRight") return;
      const next = tabs[(i + tabs.length + (event.key === "ArrowLeft" ? -1 : 1)) % tabs.length];
      choose(next.id);
      next.focus();
    };
  });
  return choose;
}
