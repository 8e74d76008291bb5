// bindings.cpp as JavaScript sees it, and the shapes of its JSON. workbench.hpp has their meaning.

interface Workbench {
  clearMeasured(): void;
  addMeasured(file: string, bytes: Uint8Array): void;
  view(text: string, pinned: string, isWhole: boolean): string;
  output(format: string): Uint8Array;
}

interface Engine {
  examples(): string;
  decoded(bytes: Uint8Array, file: string): string;
  form(text: string): string;
  edited(text: string, table: string, name: string, value: string): string;
  Workbench: new () => Workbench;
}

declare function createEngine(options: { wasmBinary: ArrayBuffer; locateFile(): string }): Promise<Engine>;
declare const DecompressionStream: new (format: string) => TransformStream;

interface Problem { line: number; key: string; cause: string }
interface Example { name: string; title: string; text: string }
interface Field { name: string; value: string; unit: string; help: string; fallback: string; isWhole: boolean; choices: string[] }
interface FormTable { path: string[]; help: string; fields: Field[] }

/** `bytes` are in base 64, so that they can be stored. */
interface MeasuredFile { name: string; bytes: string }

/** With a `format`, the answer has that file's `bytes`. */
interface Question { text: string; pinned: string; measured: MeasuredFile[]; isWhole: boolean; format?: string }
interface Answer { problems?: Problem[]; html?: string; notes?: string[]; bytes?: Uint8Array }
