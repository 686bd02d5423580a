import { choices, InputError, quote, RheokitError } from "../base/errors.ts";
import type { Mesh } from "../mesh/mesh.ts";
import {
  type Approximation,
  approximationName,
  componentIndex,
  componentNames,
  SCALAR,
  type ValueKind,
  type ValueType,
} from "./approximation.ts";
import { dofCountOn, isRaviartThomas, otherBasis, toLagrange } from "./bases/table.ts";
import { withType } from "./components.ts";
import { Probe } from "./location/probe.ts";
import { Space } from "./space.ts";

/** Where a field's mesh is, so that it is opened only when needed. */
export interface MeshLink {
  readonly name: string;
  open(): Mesh;
  /** For a mesh that a file names: the path that the name leads to, if any. Without it, ask the mesh. */
  path?(): string | undefined;
  /** Of the field, for messages. */
  readonly file?: string;
  readonly line?: number;
}

/** @internal What another program's file said of a field, beyond its values. */
export interface FieldOrigin {
  /** With the components that are zero everywhere, and so are not stored. */
  readonly declared?: ValueType;

  /** Whether nan stands for no value, where the file has one for only some nodes or cells. */
  readonly hasGaps?: boolean;
  /** The field on a domain whose cells have values of their own. */
  own?(domain: string): Field | undefined;
}

/** A finite element function: one value for each dof of a space. */
export class Field {
  private ownSpace?: Space;
  private converted?: Field;
  private ownProbe?: Probe;

  /** @internal */
  constructor(
    /** Components are interleaved. */
    readonly values: Float64Array,
    /** @internal */
    readonly approximation: Approximation,
    /** @internal */
    readonly link: MeshLink,
    /** @internal */
    readonly origin: FieldOrigin = {},
  ) {}

  /** The field with these dof values. */
  static from(space: Space, values: ArrayLike<number>): Field {
    if (!(space instanceof Space) || typeof values !== "object" || typeof values?.length !== "number")
      throw new RheokitError("Field.from takes a space and an array of numbers");
    const { mesh, approximation } = space;
    const own = values instanceof Float64Array ? values : Float64Array.from(values);
    const field = new Field(own, approximation, { name: mesh.name, open: () => mesh });
    field.ownSpace = field.checked(space);
    return field;
  }

  get meshName(): string {
    return this.link.name;
  }

  get mesh(): Mesh {
    return this.lagrange.space.mesh;
  }

  /** @internal The same function in the equispaced Lagrange basis, which is all that operations know. */
  get lagrange(): Field {
    if (this.converted) return this.converted;
    const { approximation, values } = this;
    const other = otherBasis(approximation.basis);
    this.converted = this;
    if (!other) return this;
    this.converted = undefined;
    const mesh = this.link.open();
    this.checkCount(mesh, dofCountOn(mesh, approximation));
    const own = toLagrange(mesh, approximation.type, other, values);
    this.converted = new Field(own.values, own.space.approximation, this.link);
    return this.converted;
  }

  /** Opens the mesh on first use. Throws if the basis is not a Lagrange one. */
  get space(): Space {
    this.ownSpace ??= this.checked(new Space(this.link.open(), this.approximation));
    return this.ownSpace;
  }

  /** As a `.field` file has it: `P2`, `vector[d=2](P1d)`. */
  get spaceName(): string {
    return approximationName(this.approximation);
  }

  get kind(): ValueKind {
    return isRaviartThomas(this.approximation.basis) ? "vector" : this.approximation.type.kind;
  }

  /** In the order of storage: `0`, `1`, `2` for a vector; `00`, `01`, `11`, `02`, `12`, `22` for a symmetric tensor; row by row for another. */
  get componentNames(): string[] {
    return componentNames((isRaviartThomas(this.approximation.basis) ? this.lagrange : this).approximation.type);
  }

  /** One component as a scalar field: `0` of a vector, `"01"` of a tensor. */
  component(name: number | string): Field {
    if (isRaviartThomas(this.approximation.basis)) return this.lagrange.component(name);
    const { values, approximation, componentNames: names } = this;
    if (this.kind === "scalar") throw new RheokitError(`the ${this.spaceName} field is scalar: it has no components`);
    const wanted = String(name).replace(/[xyz]/g, (axis) => String("xyz".indexOf(axis)));
    const c = componentIndex(approximation.type, wanted);
    const { declared = approximation.type, own: ownOf } = this.origin;
    if (c < 0 && componentIndex(declared, wanted) < 0)
      throw new RheokitError(
        `the ${this.kind} has no component ${quote(String(name))}; ${choices("components", names)}`,
      );
    if (values.length % names.length !== 0)
      this.fail(`the number of values is not a multiple of the ${names.length} components`);
    const own = new Float64Array(values.length / names.length);
    for (let i = 0; i < own.length && c >= 0; i++) own[i] = values[i * names.length + c];
    const origin = {
      ...this.origin,
      declared: undefined,
      own: ownOf && ((domain: string) => ownOf(domain)?.component(name)),
    };
    return new Field(own, { ...approximation, type: SCALAR }, this.link, origin);
  }

  /** The value of a scalar field at a point. */
  at(point: ArrayLike<number>): number {
    if (this.kind !== "scalar")
      throw new RheokitError(`the field is a ${this.kind}: use componentsAt, or take one component`);
    return this.probe.at(point, 0)[0];
  }

  /** The value of each component at a point. */
  componentsAt(point: ArrayLike<number>): number[] {
    return [...this.probe.at(point, 0)];
  }

  /** For each component: its derivative along each axis of the mesh. On a curve or surface it is tangential. */
  gradientAt(point: ArrayLike<number>): number[][] {
    const slopes = this.probe.at(point, 1);
    return Array.from({ length: slopes.length / 3 }, (_, c) => [
      ...slopes.subarray(3 * c, 3 * c + this.mesh.dimension),
    ]);
  }

  /** @internal */
  get probe(): Probe {
    this.ownProbe ??= new Probe(
      this.lagrange.space,
      this.lagrange.values,
      (domain) => this.origin.own?.(domain)?.probe,
    );
    return this.ownProbe;
  }

  /** @internal */
  withValues(values: Float64Array): Field {
    return this.withOrigin({ ...this.origin, own: undefined }, values);
  }

  /** @internal */
  withOrigin(origin: FieldOrigin, values = this.values): Field {
    const other = new Field(values, this.approximation, this.link, origin);
    other.ownSpace = this.ownSpace;
    return other;
  }

  /** @internal The same values with the components of another type. */
  withType(type: ValueType): Field {
    const { approximation, link, origin } = this;
    const own = origin.own && ((domain: string) => origin.own?.(domain)?.withType(type));
    return new Field(withType(this.values, approximation.type, type), { ...approximation, type }, link, {
      ...origin,
      own,
    });
  }

  private checked(space: Space): Space {
    this.checkCount(space.mesh, space.dofCount);
    return space;
  }

  private checkCount(mesh: Mesh, count: number): void {
    if (count !== this.values.length)
      this.fail(`the field has ${this.values.length} values, but ${this.spaceName} on mesh ${mesh.name} has ${count}`);
  }

  private fail(reason: string): never {
    throw this.link.file ? new InputError(this.link.file, this.link.line, reason) : new RheokitError(reason);
  }
}
