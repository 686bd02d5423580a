import { intList, realList, sequence } from "../../base/arrays.ts";
import { quote } from "../../base/errors.ts";
import { once } from "../../base/lazy.ts";
import { limits } from "../../base/limits.ts";
import { pointAt } from "../../base/vectors.ts";
import { CELL, CellListBuilder, pointList } from "../parts/cell-lists.ts";
import { NumberIndex } from "../parts/numbered-nodes.ts";
import type { CellList, Piece, PieceGroup } from "../parts/piece.ts";
import type { AbaqusElement } from "./elements.ts";
import type { Instance, NumberRange, SurfacePatch } from "./part.ts";
import { placedPoint } from "./part.ts";

/** The nodes and the elements of all instances as one piece, with their sets and surfaces as groups. */
export class Assembly {
  private readonly coordinates = realList();
  private readonly cells = new CellListBuilder();
  private readonly elements: AbaqusElement[] = [];
  private readonly scopes = new Map<
    string,
    { instance: Instance; nodes: NumberIndex; elements: NumberIndex; cells: Int32Array }
  >();
  /** No range need be followed beyond this. */
  private greatestNumber = 0;
  private readonly list: CellList;

  constructor(
    instances: readonly Instance[],
    private readonly fail: (reason: string) => never,
  ) {
    for (const instance of instances) this.add(instance);
    this.list = this.cells.build();
  }

  private add(instance: Instance): void {
    const [nodes, elements, firstCell] = [new NumberIndex(), new NumberIndex(), this.cells.count];
    for (const { nodeNumbers, coordinates } of instance.parts) {
      for (const [i, number] of nodeNumbers.view().entries()) {
        const point = placedPoint(pointAt(coordinates.items, 3, i), instance.placement);
        // A node that is defined again moves.
        if (nodes.indexOf(number) < 0) nodes.set(number, this.coordinates.extend(3) / 3);
        this.coordinates.items.set(point, 3 * nodes.indexOf(number));
        this.greatestNumber = Math.max(this.greatestNumber, number);
      }
    }
    for (const { element, numbers, nodes: given } of instance.parts.flatMap(({ blocks }) => blocks)) {
      const size = element.order.length;
      const points = given.view().map((number) => nodes.indexOf(number));
      const lacking = points.indexOf(-1);
      if (lacking >= 0)
        this.fail(
          `element ${numbers.items[Math.floor(lacking / size)]} has node ${given.items[lacking]}, which the file lacks`,
        );
      for (const [i, number] of numbers.view().entries()) {
        elements.set(number, this.cells.count);
        this.cells.add(element, points, i * size);
        this.elements.push(element);
        this.greatestNumber = Math.max(this.greatestNumber, number);
      }
    }
    this.scopes.set(instance.name.toUpperCase(), {
      instance,
      nodes,
      elements,
      cells: sequence(this.cells.count - firstCell, firstCell),
    });
  }

  private scopeOf(name: string): NonNullable<ReturnType<Assembly["scopes"]["get"]>> {
    return this.scopes.get(name.toUpperCase()) ?? this.fail(`there is no instance ${quote(name)}`);
  }

  private indices(members: readonly NumberRange[], within: string, kind: "nodes" | "elements"): Int32Array {
    const found = new Set<number>();
    for (const { instance = within, from, to, step } of members) {
      const index = this.scopeOf(instance)[kind];
      if ((Math.min(to, this.greatestNumber) - from) / step > limits.entities / 10)
        this.fail(`the range from ${from} to ${to} is too long`);
      for (let number = from; number <= Math.min(to, this.greatestNumber); number += step)
        found.add(index.indexOf(number));
    }
    found.delete(-1);
    return Int32Array.from(found);
  }

  /** The members of a set, or one number. `Part-1.Set` is a set of an instance. */
  private named(target: string, within: string, kind: "nodes" | "elements"): Int32Array {
    if (/^\d+$/.test(target))
      return this.indices([{ from: Number(target), to: Number(target), step: 1 }], within, kind);
    const sets = this.scopeOf(within).instance.parts.flatMap(
      (part) => (kind === "nodes" ? part.nodeSets : part.elementSets).get(target.toUpperCase()) ?? [],
    );
    if (sets.length > 0)
      return this.indices(
        sets.flatMap(({ members }) => members),
        within,
        kind,
      );
    const [, instance, rest] =
      /^([^.]+)\.(.+)$/.exec(target) ?? this.fail(`a surface names the set ${quote(target)}, which the file lacks`);
    return this.named(rest, instance, kind);
  }

  private readonly sideKey = (cell: number, local: readonly number[]): string =>
    local
      .map((vertex) => this.list.points[(this.list.ends[cell - 1] ?? 0) + vertex])
      .sort()
      .join();

  private readonly sideUses = once(() => {
    const uses = new Map<string, number>();
    for (const [cell, { sides }] of this.elements.entries())
      for (const key of sides.map((local) => this.sideKey(cell, local))) uses.set(key, (uses.get(key) ?? 0) + 1);
    return uses;
  });

  private surface(name: string, patches: readonly SurfacePatch[], within: string): PieceGroup {
    const [sides, shells] = [new CellListBuilder(), intList()];
    for (const { target, side, ofNodes } of patches) {
      for (const index of this.named(target, within, ofNodes ? "nodes" : "elements")) {
        if (ofNodes) {
          sides.addSide([0], [index]);
          continue;
        }
        const { sides: all, isShell, type } = this.elements[index];
        // CalculiX counts the two faces of a shell before its edges.
        const number = Number(/^[SE](\d)$/.exec(side)?.[1] ?? 0) - (isShell && side.startsWith("S") ? 2 : 0);
        const isLine = type === CELL.line || type === CELL.line3;
        const chosen =
          side === ""
            ? all.filter((local) => this.sideUses().get(this.sideKey(index, local)) === 1)
            : [all[number - 1]];
        if (isLine || ((isShell || /^S[NP]/.test(side)) && number <= 0)) shells.push(index);
        else
          for (const local of chosen)
            sides.addSide(
              local ?? this.fail(`the surface ${name} has the side ${side}, which its element lacks`),
              this.list.points,
              this.list.ends[index - 1] ?? 0,
            );
      }
    }
    return { name, cells: Int32Array.from(new Set(shells.view())), sides: sides.build() };
  }

  private groups(): PieceGroup[] {
    const scopes = [...this.scopes.values()];
    const whole = scopes
      .filter(({ instance }) => instance.name !== "")
      .map(({ instance, cells }) => ({ name: instance.name, cells }));
    const sets = scopes.flatMap(({ instance: { name: within, parts } }) => {
      const fullName = (name: string): string => (within === "" ? name : `${within}.${name}`);
      return parts.flatMap(({ elementSets, surfaces, nodeSets }): PieceGroup[] => [
        ...Array.from(elementSets.values(), ({ name, members }) => ({
          name: fullName(name),
          cells: this.indices(members, within, "elements"),
        })),
        ...Array.from(surfaces.values(), ({ name, members }) => this.surface(fullName(name), members, within)),
        ...Array.from(nodeSets.values(), ({ name, members }) => ({
          name: fullName(name),
          sides: pointList(this.indices(members, within, "nodes")),
        })),
      ]);
    });
    return [...whole, ...sets];
  }

  piece(): Piece {
    return {
      ...{ pointCount: this.coordinates.length / 3, cellCount: this.cells.count, pointData: [], cellData: [] },
      points: () => this.coordinates.view(),
      cells: () => this.list,
      groups: () => this.groups(),
      isBeforeVtk9: false,
      fail: this.fail,
    };
  }
}
