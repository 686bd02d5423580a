import { InputError } from "../base/errors.ts";
import { once } from "../base/lazy.ts";
import { Field } from "../fem/field.ts";
import { single } from "../fem/product-field.ts";
import { firstStep } from "../formats/choice.ts";
import type { DataStep, Entry } from "../formats/dataset.ts";
import { held, namesOf } from "../formats/dataset.ts";
import type { OpenDataset } from "../formats/read.ts";
import { plainDomain } from "../mesh/domain.ts";
import { positionsByLabel } from "../mesh/foreign/raw-mesh.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { matchedDomain } from "../ops/match-domains.ts";
import type { Sources } from "./query.ts";

/** Gives meshes the domains of another file, in place of their namesakes. */
export class OtherDomains {
  private readonly meshes = new WeakMap<Mesh, Mesh>();
  private readonly other: Mesh;
  private readonly names: string[];

  /** With `wanted`, only the domains that it names must match. */
  constructor(
    private readonly file: string,
    wanted: string | undefined,
    sources: Sources,
  ) {
    const other = sources.withDataset(file, true, taggedMesh);
    const all = domainNamesOf(other);
    if (all.length === 0)
      throw new InputError(file, undefined, "the file has no domains, and no array of labels on its cells");
    const named = wanted === undefined ? [] : other.domainNames(wanted).filter((name) => all.includes(name));
    [this.other, this.names] = [other, named.length > 0 ? named : all];
  }

  on(mesh: Mesh): Mesh {
    const known = this.meshes.get(mesh);
    if (known) return known;
    const taken = this.names.map((name) => matchedDomain(this.other, name, mesh, this.file));
    const isKept = (name: string, label?: number): boolean =>
      !taken.some((each) => each.name === name || (label !== undefined && each.label === label));
    const parts =
      mesh.origin.parts && new Map([...mesh.origin.parts].filter(([name, { label }]) => isKept(name, label)));
    const changed = mesh.with({
      domains: [...mesh.domains.filter(({ name, label }) => isKept(name, label)), ...taken],
      origin: { ...mesh.origin, parts },
    });
    this.meshes.set(mesh, changed);
    return changed;
  }

  onStep({ mesh, entries, ...step }: DataStep): DataStep {
    const moved = (entry: Entry): Field => {
      const { values, approximation, link, origin } = single(entry.read());
      const isTaken = (domain: string): boolean =>
        this.other.domainNames(domain).some((name) => this.names.includes(name));
      const own = origin.own && ((domain: string) => (isTaken(domain) ? undefined : origin.own?.(domain)));
      return new Field(values, approximation, { ...link, open: () => this.on(link.open()) }, { ...origin, own });
    };
    return {
      ...step,
      mesh: mesh && (() => this.on(mesh())),
      entries: Array.from(entries, held).map((entry) => ({ ...namesOf(entry), read: once(() => moved(entry)) })),
    };
  }
}

/** Those that the file has named or labelled. */
export function domainNamesOf({ domains, origin }: Mesh): string[] {
  const parts = [...(origin.parts ?? [])].filter(([, { isWhole }]) => !isWhole);
  return [...new Set([...domains.map(({ name }) => name), ...parts.map(([name]) => name)])];
}

/** A file of tags may call them anything: failing domains, they are its first array of whole numbers on cells. */
function taggedMesh(dataset: OpenDataset): Mesh {
  const step = firstStep(dataset, undefined, () => true);
  const mesh = step.mesh?.();
  if (!mesh) throw new InputError(dataset.file, undefined, "the file has no mesh");
  if (domainNamesOf(mesh).length > 0) return mesh;
  for (const { read, role } of step.entries) {
    const field = role === "bookkeeping" || role === "constant" ? undefined : read();
    if (field?.spaceName !== "P0" || !field.values.every(Number.isInteger)) continue;
    const groups = [...positionsByLabel(Int32Array.from(field.values))].sort(([a], [b]) => a - b);
    return mesh.with({
      domains: groups.map(([label, members]) => ({
        ...plainDomain(`unnamed${label}`, mesh.elementDimension, members),
        label,
      })),
    });
  }
  return mesh;
}
