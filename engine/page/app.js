/* global byId, made, Solver, Editor, setUpTabs, Form, download, chooseFile, acceptDrops, inBase64, unpackedEngine */
"use strict";

const STORAGE_KEY = "mphi";
const MOST_UNDOS = 30;
const MOST_FILE_BYTES = 8 << 20;
/** Milliseconds after which a result that is still awaited is said to be. */
const NOTICEABLE = 200;

/** All that a reload brings back. */
const newState = () => ({
  name: "",
  text: "",
  /** The last text that gave a result. */
  solved: "",
  pinned: "",
  /** @type {MeasuredFile[]} */
  measured: [],
  /** @type {{name: string, text: string}[]} */
  earlier: [],
  modelTab: "form-tab",
  resultTab: "overview-tab",
});

class App {
  /**
   * @param {Engine} engine only for what is quick: the examples, the form and encodings
   * @param {ArrayBuffer} wasm
   */
  constructor(engine, wasm) {
    this.engine = engine;
    this.wasm = wasm;
    this.solver = new Solver(wasm);
    this.state = newState();
    this.timer = 0;
    this.isStored = true;
    this.editor = new Editor((text) => this.setText(text));
    this.form = new Form((path, name, value, isNew) => this.setValue(path, name, value, isNew));
    this.chooseModelTab = setUpTabs("model-tabs", (id) => this.showModelTab(id));
    this.chooseResultTab = setUpTabs("result-tabs", (id) => {
      this.state.resultTab = id;
      this.solve();
    });
  }

  start() {
    /** @type {Example[]} */
    const examples = JSON.parse(this.engine.examples());
    const menu = /** @type {HTMLSelectElement} */ (byId("examples"));
    menu.append(...examples.map(({ name, title }) => new Option(title, name)));
    menu.onchange = () => {
      const chosen = examples.find(({ name }) => name === menu.value);
      if (chosen) this.load(chosen.name, chosen.text);
    };
    menu.onblur = () => (menu.value = "");
    this.connectButtons();
    acceptDrops((file) => (/\.toml$/i.test(file.name) ? this.open(file) : this.addMeasured(file)));

    const [first] = examples.filter(({ name }) => name === "prc-beam");
    Object.assign(this.state, { name: first.name, text: first.text }, this.stored());
    this.chooseModelTab(this.state.modelTab);
    this.chooseResultTab(this.state.resultTab);
  }

  connectButtons() {
    const about = /** @type {HTMLDialogElement} */ (byId("about"));
    byId("about-button").onclick = () => about.showModal();
    byId("about-close").onclick = () => about.close();
    byId("open").onclick = () => chooseFile(".toml,.txt", (file) => this.open(file));
    byId("measure").onclick = () => chooseFile(".csv,.txt,.tsv,.xlsx", (file) => this.addMeasured(file));
    byId("undo").onclick = () => {
      Object.assign(this.state, this.state.earlier.pop());
      this.setText(this.state.text);
    };
    byId("pin").onclick = () => {
      this.state.pinned = this.state.pinned ? "" : this.state.solved;
      this.chooseResultTab("overview-tab");
    };
    for (const button of Array.from(byId("saves").querySelectorAll("button"))) {
      button.onclick = () => this.save(button.dataset.save || "");
    }
    document.onkeydown = (event) => {
      if (!(event.ctrlKey || event.metaKey) || event.key !== "s") return;
      event.preventDefault();
      this.save("toml");
    };
    window.onbeforeunload = (event) => {
      if (!this.isStored) event.preventDefault();
    };
  }

  /** A tab keeps its own work, and a new one starts from the latest of any. */
  stored() {
    try {
      return JSON.parse(sessionStorage.getItem(STORAGE_KEY) || localStorage.getItem(STORAGE_KEY) || "{}");
    } catch (error) {
      return {};
    }
  }

  store() {
    try {
      const json = JSON.stringify(this.state);
      sessionStorage.setItem(STORAGE_KEY, json);
      localStorage.setItem(STORAGE_KEY, json);
      this.isStored = true;
    } catch (error) {
      this.isStored = false;
    }
  }

  /** @param {string} id */
  showModelTab(id) {
    this.state.modelTab = id;
    byId("form").hidden = byId("drag-hint").hidden = id !== "form-tab";
    byId("editor").hidden = id === "form-tab";
    this.setText(this.state.text);
  }

  remember() {
    const { name, text, earlier } = this.state;
    this.state.earlier = [...earlier, { name, text }].slice(-MOST_UNDOS);
  }

  /**
   * @param {string} name
   * @param {string} text
   */
  load(name, text) {
    this.remember();
    this.state.name = name;
    this.setText(text);
    for (const part of ["form", "text", "view"]) byId(part).scrollTop = 0;
  }

  /** @param {string} text */
  setText(text, isByForm = false) {
    this.state.text = text;
    this.solve();
    this.editor.show(text);
    if (!byId("form").hidden) this.form.show(JSON.parse(this.engine.form(text)).tables, isByForm);
  }

  /**
   * @param {string[]} path
   * @param {string} name
   * @param {string} value
   * @param {boolean} isNew
   */
  setValue(path, name, value, isNew) {
    const { text, problems } = JSON.parse(this.engine.edited(this.state.text, JSON.stringify(path), name, value));
    if (problems) return this.showProblems(problems);
    if (isNew) this.remember();
    this.setText(text, true);
  }

  /** @param {File} file */
  isTooLarge(file) {
    if (file.size > MOST_FILE_BYTES) this.showNotes([`${file.name} is over 8 MiB, the most that this page takes.`]);
    return file.size > MOST_FILE_BYTES;
  }

  /** @param {File} file */
  async open(file) {
    if (this.isTooLarge(file)) return;
    const { text, problems } = JSON.parse(this.engine.decoded(new Uint8Array(await file.arrayBuffer()), file.name));
    if (problems) this.showNotes([`${file.name}: ${problems[0].cause}`]);
    else this.load(file.name.replace(/\.\w+$/, ""), text);
  }

  /** @param {File} file */
  async addMeasured(file) {
    if (this.isTooLarge(file)) return;
    const bytes = await inBase64(file);
    this.setMeasured(file.name, [{ name: file.name, bytes }]);
  }

  /**
   * @param {string} name
   * @param {MeasuredFile[]} replacement
   */
  setMeasured(name, replacement) {
    this.state.measured = [...this.state.measured.filter((file) => file.name !== name), ...replacement];
    this.solve();
  }

  /** @param {string} format */
  save(format) {
    const name = `${this.state.name}.${format}`;
    if (format === "toml") return download(name, this.state.text);
    // With a worker of its own, an edit meanwhile cannot cancel it.
    const solver = new Solver(this.wasm);
    solver.ask({ ...this.question(this.state.text), pinned: "", format }, ({ bytes, problems }) => {
      solver.stop();
      if (bytes) download(name, bytes);
      else this.showNotes((problems || []).map(({ cause }) => `${name} was not saved: ${cause}`));
    });
  }

  /** @param {string} text */
  question(text) {
    const { pinned, measured, resultTab } = this.state;
    return { text, pinned, measured, isWhole: resultTab === "sheet-tab" };
  }

  solve() {
    const question = this.question(this.state.text);
    this.solver.ask(question, (answer, isLatest) => this.take(question, answer, isLatest));
    if (!this.timer) this.timer = window.setTimeout(() => this.setStatus("slow", "Solving…"), NOTICEABLE);
    if (byId("results").dataset.state === "solved") byId("results").dataset.state = "solving";
    this.store();
    this.showControls();
  }

  /**
   * @param {Question} question
   * @param {Answer} answer
   * @param {boolean} isLatest
   */
  take(question, answer, isLatest) {
    if (!answer.problems) {
      this.state.solved = question.text;
      this.showView(question, answer);
    }
    if (!isLatest) return;
    clearTimeout(this.timer);
    this.timer = 0;
    this.showProblems(answer.problems || []);
    this.store();
    if (!answer.problems) return this.setStatus("solved", "");
    this.setStatus("stale", "Stale: the model has a mistake");
    // After a reload, or in another view, the last good result must be drawn again.
    const last = this.question(this.state.solved);
    if (last.text && last.text !== question.text) {
      this.solver.ask(last, (earlier) => earlier.problems || this.showView(last, earlier));
    }
  }

  /**
   * @param {Question} question
   * @param {Answer} answer
   */
  showView(question, answer) {
    const view = byId("view");
    view.className = question.isWhole ? "" : "overview";
    // The engine escapes the user's text, and the security policy lets no script run from here.
    const report = new DOMParser().parseFromString(answer.html || "", "text/html");
    view.replaceChildren(...Array.from(report.querySelectorAll("style, .mphi-report")));
    this.showNotes(answer.notes || []);
  }

  /**
   * @param {string} state
   * @param {string} text
   */
  setStatus(state, text) {
    byId("results").dataset.state = state;
    byId("status").textContent = text;
    for (const button of Array.from(byId("saves").querySelectorAll("button"))) {
      button.disabled = state === "stale" && button.dataset.save !== "toml";
    }
  }

  /** @param {string[]} notes */
  showNotes(notes) {
    const unkept = this.isStored ? [] : ["This browser cannot keep your work through a reload. Save the model."];
    byId("notes").replaceChildren(...[...notes, ...unkept].map((note) => made("li", { textContent: note })));
  }

  /** @param {Problem[]} problems */
  showProblems(problems) {
    this.editor.mark(problems);
    this.form.mark(problems);
    const items = problems.map(({ line, key, cause }) => {
      const item = made("li", { textContent: key ? `${key}: ${cause}` : cause });
      const onclick = () => {
        this.chooseModelTab("editor-tab");
        this.editor.select(line);
      };
      if (line > 0) item.prepend(made("button", { textContent: `Line ${line}`, onclick }));
      return item;
    });
    byId("problems").replaceChildren(...items);
  }

  showControls() {
    const { name, pinned, measured, earlier } = this.state;
    byId("file-name").textContent = `${name}.toml`;
    document.title = `${name} – mphi`;
    byId("undo").toggleAttribute("disabled", earlier.length === 0);
    byId("pin").setAttribute("aria-pressed", String(pinned !== ""));
    const chips = measured.map((file) => {
      const onclick = () => this.setMeasured(file.name, []);
      return made("button", { textContent: `${file.name} ✕`, title: "Remove this measured curve", onclick });
    });
    byId("tests").replaceChildren(...chips);
  }
}

(async () => {
  try {
    const wasm = await unpackedEngine();
    new App(await createEngine({ wasmBinary: wasm, locateFile: () => "" }), wasm).start();
  } catch (error) {
    byId("status").textContent = `mphi cannot start in this browser: ${error}`;
  }
})();
