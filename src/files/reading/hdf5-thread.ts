// h5wasm is the HDF5 library as WebAssembly. It starts asynchronously, prints its errors and may abort on a damaged file,
// so it runs on a thread of its own, for which the readers wait.

import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { MessagePort } from "node:worker_threads";
import { RheokitError } from "../../base/errors.ts";
import { hasAddressesToSpare } from "../../base/memory.ts";
import type { Slab } from "../../formats/containers/container.ts";
import { sizeOfShape } from "../../formats/containers/container.ts";
import { builtin } from "../system/builtin.ts";
import { statOf } from "./search.ts";

export type Hdf5Request = { readonly file: string; readonly stamp: string; readonly path: string } & (
  | { readonly ask: "describe" }
  | { readonly ask: "attribute"; readonly name: string }
  | { readonly ask: "read"; readonly slab: Slab }
);

export interface Hdf5Item {
  readonly names?: string[];
  readonly table?: {
    shape: number[];
    kind: number;
    size: number;
    signed: boolean;

    filters: { id: number; name: string }[];
  };
}

interface Setup {
  readonly url: string;
  readonly port: MessagePort;
  readonly signal: Int32Array;
}

/** The whole of the thread. Its text is sent there, so it uses nothing from around it. */
const PROGRAM = `
const { url, port, signal } = require("node:worker_threads").workerData;
const reply = (message, transfer) => {
  port.postMessage(message, transfer);
  Atomics.store(signal, 0, 1);
  Atomics.notify(signal, 0);
};
process.on("exit", () => reply({ error: "the HDF5 library stopped" }));
console.log = console.error = console.warn = () => {};
const files = new Map();

function fileOf(h5, { file, stamp }) {
  const known = files.get(file);
  if (known?.stamp === stamp) return known.handle;
  for (const [path, { handle }] of files) {
    if (path !== file && files.size < 32) continue;
    files.delete(path);
    handle.close();
  }
  const handle = new h5.File(file, "r");
  files.set(file, { stamp, handle });
  return handle;
}

function itemOf(handle, path) {
  let item = handle;
  for (const name of path.split("/").filter(Boolean)) item = item?.keys && item.get_type(item.path + "/" + name) >= 0 ? item.get(name) : null;
  return item;
}

// The library's own memory is small, so a large slab goes through it in parts.
function read(Module, handle, path, { start, count, stride = count.map(() => 1) }, size) {
  const out = new Uint8Array(count.reduce((a, b) => a * b, size));
  const axis = Math.max(count.findIndex((n) => n > 1), 0);
  const total = count[axis] ?? 1;
  const each = out.length / total;
  const rows = Math.min(total, Math.ceil(2 ** 23 / each));
  const room = Module._malloc(rows * each);
  if (room === 0) throw new Error("there is not enough memory");
  for (let done = 0; done < total; done += rows) {
    const part = Math.min(rows, total - done);
    const lists = [count.map((n, a) => (a === axis ? part : n)), start.map((n, a) => (a === axis ? n + done * stride[a] : n)), stride];
    Module.get_dataset_data(handle.file_id, path, ...lists.map((list) => (list.length > 0 ? list.map(BigInt) : null)), BigInt(room));
    out.set(Module.HEAPU8.subarray(room, room + part * each), done * each);
  }
  Module._free(room);
  return out;
}

function answer(h5, Module, request) {
  const handle = fileOf(h5, request);
  const item = itemOf(handle, request.path);
  if (!item) return undefined;
  if (request.ask === "attribute") return item.attrs?.[request.name]?.json_value ?? undefined;
  if (item.keys) return { names: item.keys() };
  if (!item.slice) return undefined;
  const { shape, type: kind, size, signed } = item.metadata;
  if (request.ask === "read") return read(Module, handle, item.path, request.slab, size);
  return { table: { shape: shape ?? [0], kind, size, signed, filters: item.filters } };
}

import(url).then(async (h5) => {
  const Module = await h5.ready;
  port.on("message", (request) => {
    try {
      Module.activate_throwing_error_handler();
      const value = answer(h5, Module, request);
      reply({ value }, value instanceof Uint8Array ? [value.buffer] : []);
    } catch (error) {
      reply({ error: String(error?.message ?? error) });
    }
  });
}).catch((error) => reply({ error: "cannot start: " + error?.message }));
`;

let running: { worker: import("node:worker_threads").Worker; port: MessagePort; signal: Int32Array } | undefined;

function start(): NonNullable<typeof running> {
  const { Worker, MessageChannel } = builtin("node:worker_threads");
  // The package offers itself to `import` only, so `require` cannot say where it is.
  const folders = createRequire(import.meta.url).resolve.paths("h5wasm") ?? [];
  const path = folders.map((folder) => join(folder, "h5wasm/dist/node/hdf5_hl.js")).find((each) => statOf(each));
  if (!path) throw new RheokitError("the package h5wasm, which reads HDF5, is not installed beside rheokit");
  const { port1, port2 } = new MessageChannel();
  const setup: Setup = { url: pathToFileURL(path).href, port: port2, signal: new Int32Array(new SharedArrayBuffer(4)) };
  const worker = new Worker(PROGRAM, {
    eval: true,
    workerData: setup,
    transferList: [port2],
    stdout: true,
    stderr: true,
    execArgv: [],
  });
  worker.on("error", () => {});
  worker.unref();
  return { worker, port: port1, signal: setup.signal };
}

/** The library may go round for ever in a damaged file. This is far more than a sound one takes for each gigabyte. */
const PATIENCE_MS = 120_000;

/** After an error the library's state is in doubt, so the next request starts it again. */
export function askHdf5(request: Hdf5Request): { value?: unknown; error?: string } {
  if (!hasAddressesToSpare())
    return { error: "cannot start: its library is WebAssembly, for which ulimit -v leaves no room" };
  running ??= start();
  const { worker, port, signal } = running;
  port.postMessage(request);
  const gigabytes = request.ask === "read" ? sizeOfShape(request.slab.count) / 2 ** 27 : 0;
  Atomics.wait(signal, 0, 0, PATIENCE_MS * (1 + gigabytes));
  Atomics.store(signal, 0, 0);
  const reply = builtin("node:worker_threads").receiveMessageOnPort(port)?.message ?? {
    error: "the HDF5 library does not answer",
  };
  if (reply.error !== undefined) {
    running = undefined;
    worker.terminate();
  }
  return reply;
}
