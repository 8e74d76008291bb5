/* exported Solver, byId, made */
"use strict";

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 */
function made(tag, properties = {}) {
  return Object.assign(document.createElement(tag), properties);
}

/** Milliseconds. Starting a new worker takes about as long. */
const PATIENCE = 250;

/** A worker that answers only the latest question, and is stopped if an outdated one runs long. */
class Solver {
  /** @param {ArrayBuffer} wasm */
  constructor(wasm) {
    this.wasm = wasm;
    const source = [byId("engine").textContent, byId("worker").textContent].join("\n");
    this.address = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    /** @type {{question: Question, take: (answer: Answer, isLatest: boolean) => void}[]} The running one, and any next. */
    this.jobs = [];
    this.timer = 0;
    /** @type {Worker | undefined} */
    this.worker = undefined;
  }

  /**
   * @param {Question} question
   * @param {(answer: Answer, isLatest: boolean) => void} take
   */
  ask(question, take) {
    this.jobs.splice(1, 1, { question, take });
    if (this.jobs.length === 1) {
      this.send();
    } else if (!this.timer) {
      this.timer = window.setTimeout(() => {
        this.stop();
        this.finish();
      }, PATIENCE);
    }
  }

  send() {
    if (!this.worker) {
      this.worker = new Worker(this.address);
      this.worker.onmessage = (message) => this.finish(message.data);
      this.worker.onerror = (error) => {
        this.stop();
        this.finish({ problems: [{ line: 0, key: "", cause: `the engine stopped: ${error.message}` }] });
      };
      this.worker.postMessage(this.wasm);
    }
    this.worker.postMessage(this.jobs[0].question);
  }

  stop() {
    if (!this.worker) return;
    this.worker.onmessage = this.worker.onerror = null;
    this.worker.terminate();
    this.worker = undefined;
  }

  /** @param {Answer} [answer] */
  finish(answer) {
    clearTimeout(this.timer);
    this.timer = 0;
    const [done] = this.jobs.splice(0, 1);
    if (this.jobs.length > 0) this.send();
    if (answer) done.take(answer, this.jobs.length === 0);
  }
}
