import { quote, RheokitError } from "../base/errors.ts";
import { limits } from "../base/limits.ts";
import type { CoordinateSystem } from "../mesh/mesh.ts";

export type ValueKind = "scalar" | "vector" | "tensor";

/** What a field holds at each point. */
export interface ValueType {
  readonly kind: ValueKind;
  /** The length of a vector, or the side of a tensor. */
  readonly dimension: number;
  /** An axisymmetric tensor has a fourth component, 22. */
  readonly coordinateSystem: CoordinateSystem;
  /** Such a tensor stores all its entries, row by row. */
  readonly unsymmetric?: boolean;
}

export const SCALAR: ValueType = { kind: "scalar", dimension: 1, coordinateSystem: "cartesian" };

/** A basis and a type of value, as a `.field` file names them: `P1d`, `vector[d=2](P2)`. */
export interface Approximation {
  readonly basis: string;
  readonly type: ValueType;
}

export interface Lagrange {
  readonly degree: number;
  readonly continuous: boolean;
}

export const lagrangeName = ({ degree, continuous }: Lagrange): string =>
  `P${degree}${continuous || degree === 0 ? "" : "d"}`;

/** Where an approximation leaves its dimension out, the mesh supplies it. */
type Ambient = () => { dimension: number; coordinateSystem: CoordinateSystem };

export function parseApproximation(text: string, ambient: Ambient): Approximation {
  const [, prefix, kind, options = "", basis] =
    /^(unsymmetric_(?=t))?(vector|tensor)(?:\[([^\]]*)\])?\((.+)\)$/.exec(text) ?? [];
  if (kind !== "vector" && kind !== "tensor") return { basis: plainBasisName(text), type: SCALAR };
  const given = /\bd=(\d+)/.exec(options)?.[1];
  const dimension = given === undefined ? ambient().dimension : Number(given);
  if (dimension < 1 || dimension > 3) throw new RheokitError(`the dimension in ${quote(text)} is not 1, 2 or 3`);
  const named = (["rz", "zr"] as const).find((system) => options.split(",").includes(system));
  const system = named ?? (given === undefined ? ambient().coordinateSystem : "cartesian");
  return { basis: plainBasisName(basis), type: valueType(kind, dimension, system, prefix !== undefined) };
}

export function valueType(
  kind: ValueKind,
  dimension: number,
  system: CoordinateSystem,
  unsymmetric = false,
): ValueType {
  if (kind === "scalar") return SCALAR;
  if (kind === "vector") return { kind, dimension, coordinateSystem: "cartesian" };
  return { kind, dimension, coordinateSystem: dimension === 2 ? system : "cartesian", unsymmetric };
}

function plainBasisName(basis: string): string {
  return basis.replace(/^(P\d+d?)\[equispaced\]$/, "$1").replace(/^P0d$/, "P0");
}

export function approximationName({ basis, type }: Approximation): string {
  if (type.kind === "scalar") return basis;
  const system = type.coordinateSystem === "cartesian" ? "" : `,${type.coordinateSystem}`;
  return `${type.unsymmetric ? "unsymmetric_" : ""}${type.kind}[d=${type.dimension}${system}](${basis})`;
}

/** In the order of storage: 0, 1, 2 for a vector; 00, 01, 11, 02, 12, 22 for a symmetric tensor. */
export function componentNames({ kind, dimension, coordinateSystem, unsymmetric }: ValueType): string[] {
  const axes = ["0", "1", "2"].slice(0, dimension);
  if (kind !== "tensor") return axes;
  const entries = unsymmetric
    ? axes.flatMap((row) => axes.map((column) => row + column))
    : ["00", "01", "11", "02", "12", "22"].slice(0, (dimension * (dimension + 1)) / 2);
  return coordinateSystem === "cartesian" ? entries : [...entries, "22"];
}

/** Where a component is stored, or -1. A symmetric tensor has 10 at 01. */
export function componentIndex(type: ValueType, name: string): number {
  return componentNames(type).indexOf(type.unsymmetric ? name : [...name].sort().join(""));
}

export const componentCount = (type: ValueType): number => componentNames(type).length;

/** How often each stored component occurs in the whole value: twice off a tensor's diagonal. */
export function multiplicities(type: ValueType): number[] {
  return componentNames(type).map((name) => (!type.unsymmetric && name.length === 2 && name[0] !== name[1] ? 2 : 1));
}

/** These options say how Rheolef computes a basis, and do not change it. */
export function withoutRawOptions(basis: string): string {
  const [, family, options] = /^(.*)\[(.*)\]$/.exec(basis) ?? [];
  const kept = options?.split(",").filter((option) => !/^(equispaced|monomial|dubiner|bernstein|)$/.test(option));
  if (!kept) return basis;
  return kept.length > 0 ? `${family}[${kept.join(",")}]` : family;
}

/** Undefined for a basis whose values are not those at equispaced nodes. */
export function asLagrange(basis: string): Lagrange | undefined {
  const match = /^P(\d+)(d?)$/.exec(withoutRawOptions(basis));
  return match ? { degree: Number(match[1]), continuous: match[2] === "" && Number(match[1]) > 0 } : undefined;
}

export function requireLagrange(basis: string): Lagrange {
  const lagrange = asLagrange(basis);
  if (!lagrange) {
    throw new RheokitError(
      `the basis ${quote(basis)} is not supported here: a space is a Lagrange one (P0, Pk or Pkd), and a field may also be in Pk[warburton], Bk, Bkd, bubble or RTkd`,
    );
  }
  if (lagrange.degree > limits.degree) {
    throw new RheokitError(`the degree of ${basis} is more than the limit of ${limits.degree}`);
  }
  return lagrange;
}
