/* global byId, made */
/* exported download, chooseFile, acceptDrops, inBase64, unpackedEngine */
"use strict";

/**
 * @param {string} name
 * @param {BlobPart} content
 */
function download(name, content) {
  const address = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  made("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
}

/**
 * @param {string} extensions
 * @param {(file: File) => void} take
 */
function chooseFile(extensions, take) {
  const chooser = /** @type {HTMLInputElement} */ (byId("chooser"));
  chooser.accept = extensions;
  chooser.value = "";
  chooser.onchange = () => Array.from(chooser.files || []).forEach(take);
  chooser.click();
}

/** @param {(file: File) => void} take */
function acceptDrops(take) {
  /** @type {(event: DragEvent, isOver: boolean) => void} */
  const handle = (event, isOver) => {
    if (!event.dataTransfer || !event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", isOver);
    if (event.type === "drop") Array.from(event.dataTransfer.files).forEach(take);
  };
  document.ondragover = (event) => handle(event, true);
  document.ondragleave = document.ondrop = (event) => handle(event, false);
}

/**
 * @param {File} file
 * @returns {Promise<string>}
 */
function inBase64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).replace(/^.*,/, ""));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}

function unpackedEngine() {
  const letters = atob(byId("wasm").textContent || "");
  const packed = new Uint8Array(letters.length);
  for (let i = 0; i < packed.length; i++) packed[i] = letters.charCodeAt(i);
  const stream = /** @type {ReadableStream} */ (new Response(packed).body);
  return new Response(stream.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}
