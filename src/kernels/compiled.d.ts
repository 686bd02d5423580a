/** The loops as WebAssembly, in base 64. `npm run build` writes it. */
export const BINARY: string;
