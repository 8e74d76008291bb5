// Runs the engine away from the page. The first message is its WebAssembly, and each later one a question.
"use strict";

/** @type {Promise<Workbench> | undefined} */
let workbench;

self.onmessage = async (message) => {
  if (!workbench) {
    const options = { wasmBinary: message.data, locateFile: () => "" };
    workbench = createEngine(options).then((engine) => new engine.Workbench());
    return;
  }
  try {
    const bench = await workbench;
    /** @type {Question} */
    const question = message.data;
    bench.clearMeasured();
    for (const { name, bytes } of question.measured) {
      bench.addMeasured(name, Uint8Array.from(atob(bytes), (letter) => letter.charCodeAt(0)));
    }
    /** @type {Answer} */
    const answer = JSON.parse(bench.view(question.text, question.pinned, question.isWhole));
    if (question.format && !answer.problems) answer.bytes = bench.output(question.format).slice();
    self.postMessage(answer);
  } catch (error) {
    // Only an error that is thrown outside a promise reaches the page.
    setTimeout(() => {
      throw error;
    });
  }
};
