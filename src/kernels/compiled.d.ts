// The loops as WebAssembly. scripts/kernels/compile.ts writes the module.

/** Four bytes each, which load sooner than any text decodes. */
export declare const WORDS: readonly number[];
export declare const BYTE_COUNT: number;
/** The place of the byte that says whether its memory is shared. */
export declare const SHARING_FLAG_AT: number;
