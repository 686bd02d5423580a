export const NORMS = ["l1", "l2", "linf", "h1"] as const;
export type NormKind = (typeof NORMS)[number];
