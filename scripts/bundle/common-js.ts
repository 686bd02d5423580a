import { transform } from "esbuild";

const aliased = (names: string, swap: string): string => names.replace(/(\S+) as (\S+?)(?=,|\s|$)/g, swap);

/**
 * Node starts CommonJS much sooner than modules, and esbuild splits only modules. So each chunk is converted. The links
 * between chunks become plain constants here, since esbuild's getters are slow both to make and to call.
 */
export async function asCommonJs(chunk: string): Promise<string> {
  const linked = chunk
    .replace(
      /^import \{([^}]*)\} from (".*");$/gm,
      (_, names, from) => `const {${aliased(names, "$1: $2")}} = require(${from});`,
    )
    .replace(
      /^export \{([^}]*)\};$/m,
      (_, names) => `module.exports = { __esModule: true, ${aliased(names, "$2: $1")} };`,
    );
  const { code } = await transform(linked, {
    format: "cjs",
    target: "node20",
    minify: !process.env.RHEOKIT_DEBUG,
    banner: '"use strict";',
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "__filename" },
  });
  // The launcher takes each byte as a character, which is quicker than decoding.
  return code.replace(/[^\0-~]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
