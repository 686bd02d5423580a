import { createRequire } from "node:module";

interface Builtins {
  "node:zlib": typeof import("node:zlib");
  "node:crypto": typeof import("node:crypto");
  "node:worker_threads": typeof import("node:worker_threads");
  "node:os": typeof import("node:os");
  "node:stream/promises": typeof import("node:stream/promises");
  "node:tty": typeof import("node:tty");
  "node:v8": typeof import("node:v8");
  "node:vm": typeof import("node:vm");
}

let load: NodeJS.Require | undefined;

/** Loads a module of Node's when it is first needed: each costs milliseconds of every start. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  load ??= createRequire(process.execPath);
  return load(name);
}
