/** The loops as WebAssembly, in base 64. `npm run build` writes it. */
export const BINARY: string;

/** The place of the byte that says whether its memory is shared. */
export declare const SHARING_FLAG_AT: number;
