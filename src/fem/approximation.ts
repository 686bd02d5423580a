import { quote, RheokitError } from "../base/errors.ts";
import { limits } from "../base/limits.ts";
import type { CoordinateSystem } from "../mesh/mesh.ts";

export type ValueKind = "scalar" | "vector" | "tensor";

/** What a field holds at each point. Tensors are symmetric. */
export interface ValueType {
  readonly kind: ValueKind;
  /** The length of a vector, or the side of a tensor. */
  readonly dimension: number;
  /** An axisymmetric tensor has a fourth component, 22. */
  readonly coordinateSystem: CoordinateSystem;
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

/** Where an approximation leaves its dimension out, the mesh supplies it. */
type Ambient = () => { dimension: number; coordinateSystem: CoordinateSystem };

export function parseApproximation(text: string, ambient: Ambient): Approximation {
  const [, kind, options = "", basis] = /^(vector|tensor)(?:\[([^\]]*)\])?\((.+)\)$/.exec(text) ?? [];
  if (kind !== "vector" && kind !== "tensor") return { basis: plainBasisName(text), type: SCALAR };
  const given = /\bd=(\d+)/.exec(options)?.[1];
  const dimension = given === undefined ? ambient().dimension : Number(given);
  if (dimension < 1 || dimension > 3) throw new RheokitError(`the dimension in ${quote(text)} is not 1, 2 or 3`);
  const named = (["rz", "zr"] as const).find((system) => options.split(",").includes(system));
  const system = named ?? (given === undefined ? ambient().coordinateSystem : "cartesian");
  return { basis: plainBasisName(basis), type: valueType(kind, dimension, system) };
}

export function valueType(kind: ValueKind, dimension: number, system: CoordinateSystem): ValueType {
  if (kind === "scalar") return SCALAR;
  return { kind, dimension, coordinateSystem: kind === "tensor" && dimension === 2 ? system : "cartesian" };
}

function plainBasisName(basis: string): string {
  return basis.replace(/^(P\d+d?)\[equispaced\]$/, "$1").replace(/^P0d$/, "P0");
}

export function approximationName({ basis, type }: Approximation): string {
  if (type.kind === "scalar") return basis;
  const system = type.coordinateSystem === "cartesian" ? "" : `,${type.coordinateSystem}`;
  return `${type.kind}[d=${type.dimension}${system}](${basis})`;
}

/** In the order of storage: 0, 1, 2 for a vector; 00, 01, 11, 02, 12, 22 for a tensor. */
export function componentNames({ kind, dimension, coordinateSystem }: ValueType): string[] {
  if (kind !== "tensor") return ["0", "1", "2"].slice(0, dimension);
  if (coordinateSystem !== "cartesian") return ["00", "01", "11", "22"];
  return ["00", "01", "11", "02", "12", "22"].slice(0, (dimension * (dimension + 1)) / 2);
}

export const componentCount = (type: ValueType): number => componentNames(type).length;

/** How often each stored component occurs in the whole value: twice off a tensor's diagonal. */
export function multiplicities(type: ValueType): number[] {
  return componentNames(type).map((name) => (name.length === 2 && name[0] !== name[1] ? 2 : 1));
}

/** Undefined for a basis whose values are not those at equispaced nodes. */
export function asLagrange(basis: string): Lagrange | undefined {
  // These options say how Rheolef computes the basis, and do not change it.
  const match = /^P(\d+)(d?)(\[((equispaced|monomial|dubiner|bernstein),?)*\])?$/.exec(basis);
  return match ? { degree: Number(match[1]), continuous: match[2] === "" && Number(match[1]) > 0 } : undefined;
}

export function requireLagrange(basis: string): Lagrange {
  const lagrange = asLagrange(basis);
  if (!lagrange) {
    throw new RheokitError(
      `the basis ${quote(basis)} is not supported here: this needs a Lagrange one (P0, Pk or Pkd)`,
    );
  }
  if (lagrange.degree > limits.degree) {
    throw new RheokitError(`the degree of ${basis} is more than the limit of ${limits.degree}`);
  }
  return lagrange;
}
