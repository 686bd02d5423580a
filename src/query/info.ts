import { counted, NotFoundError, printable } from "../base/errors.ts";
import type { Answer } from "../cli/answers.ts";
import { Field } from "../fem/field.ts";
import type { ProductField } from "../fem/product-field.ts";
import type { Domain } from "../mesh/domain.ts";
import type { Mesh, MeshPart } from "../mesh/mesh.ts";
import { edgeLengths, elementMeasures } from "../ops/mesh-measures.ts";
import { elementQualities, FLAT_QUALITY } from "../ops/quality.ts";
import { Range, rangeOf } from "../ops/range.ts";
import { formatPoint, formatShort } from "../text/format-real.ts";

export type Row = readonly [label: string, text: string];

function infoAnswer(value: object, rows: readonly Row[]): Answer {
  return { key: "info", value, text: rows.map(([label, text]) => printable(`${label.padEnd(11)} ${text}`)).join("\n") };
}

export const span = (min: number, max: number): string => `${formatShort(min)} to ${formatShort(max)}`;
const sum = (values: Float64Array): number => values.reduce((a, b) => a + b, 0);

export function meshInfo(mesh: Mesh): Answer {
  const { name, dimension, elementDimension, order, coordinateSystem, vertexCount, nodeCount, elementCount } = mesh;
  const [bounds, edgeLength, measures, qualities] = [
    mesh.bounds(),
    edgeLengths(mesh),
    elementMeasures(mesh),
    elementQualities(mesh),
  ];
  const { min, max } = rangeOf(measures);
  const measure = { total: sum(measures), min, max };
  const inverted = qualities.filter((x) => x < -FLAT_QUALITY).length;
  const quality = { min: rangeOf(qualities).min, mean: sum(qualities) / elementCount, inverted };
  const shapes = Object.fromEntries(mesh.elements.map(({ shape, count }) => [shape.plural, count]));
  const { cellOf, cellCount, parts = new Map<string, MeshPart>() } = mesh.origin;
  const sizeOf = ({ dimension: d, indices, nodes = indices }: Domain): number =>
    cellOf && cellCount && d === elementDimension
      ? new Set(indices.map((element) => cellOf[element])).size
      : nodes.length;
  const domains = [
    ...mesh.domains
      .filter((domain) => !parts.has(domain.name))
      .map((domain) => ({ name: domain.name, dimension: domain.dimension, size: sizeOf(domain) })),
    ...[...parts]
      .filter(([, part]) => !part.isWhole)
      .map(([own, part]) => ({ name: own, dimension: part.dimension, size: part.open().elementCount })),
  ];
  const members = ({ dimension: d, size }: (typeof domains)[0]): string =>
    d === elementDimension
      ? counted(size, "element")
      : d === 0
        ? counted(size, "vertex", "vertices")
        : counted(size, d === 1 ? "edge" : "face");
  const embedding = elementDimension < dimension ? `${elementDimension}D in ` : "";
  return infoAnswer(
    {
      name,
      dimension,
      elementDimension,
      order,
      coordinateSystem,
      vertices: vertexCount,
      nodes: nodeCount,
      elements: mesh.cellCount,
      shapes,
      bounds,
      edgeLength,
      measure,
      quality,
      domains,
    },
    [
      ["mesh", `${name}: ${embedding}${dimension}D, ${coordinateSystem}, order ${order}`],
      ["vertices", `${vertexCount}${order > 1 ? ` of ${nodeCount} nodes` : ""}`],
      [
        "elements",
        (mesh.origin.cellCount ? `${counted(mesh.cellCount, "cell")}, split into ` : "") +
          mesh.elements.map(({ shape, count }) => counted(count, shape.name, shape.plural)).join(", "),
      ],
      ["bounds", `${formatPoint(bounds.min)} to ${formatPoint(bounds.max)}`],
      ["edges", `${span(edgeLength.min, edgeLength.max)} long`],
      ["measure", `${formatShort(measure.total)} in all, ${span(measure.min, measure.max)} each`],
      [
        "quality",
        `worst ${formatShort(quality.min)}, mean ${formatShort(quality.mean)} (1 is regular), ${inverted} inverted`,
      ],
      ...domains.map((domain, i): Row => [i === 0 ? "domains" : "", `${domain.name}: ${members(domain)}`]),
    ],
  );
}

/** What is known of one field, or of one field over the steps of a branch. */
export class FieldSummary {
  private readonly range = new Range();

  constructor(
    private readonly mark: string | undefined,
    private readonly first: Field | ProductField,
    private readonly count = first.values.length,
  ) {}

  add(values: Float64Array): this {
    this.range.add(values);
    return this;
  }

  describe(): { value: object; rows: Row[] } {
    const { mark, first } = this;
    const { nanCount } = this.range;
    const [min, max] = this.range.min > this.range.max ? [NaN, NaN] : [this.range.min, this.range.max];
    const elements = this.elementCount();
    return {
      value: {
        mark: mark ?? null,
        space: first.spaceName,
        mesh: first.meshName,
        elements: elements ?? null,
        values: this.count,
        min,
        max,
        nanCount,
      },
      rows: [
        ["field", mark ?? "(no mark)"],
        [
          "  space",
          `${first.spaceName} on ${first.meshName}${elements === undefined ? "" : ` (${counted(elements, "element")})`}`,
        ],
        ["  values", `${this.count}, from ${span(min, max)}, ${nanCount} nan`],
      ],
    };
  }

  private elementCount(): number | undefined {
    try {
      return this.first instanceof Field ? this.first.link.open().cellCount : undefined;
    } catch (error) {
      if (error instanceof NotFoundError) return undefined;
      throw error;
    }
  }
}

export function fieldsInfo(
  summaries: readonly FieldSummary[],
  more: object = {},
  firstRows: readonly Row[] = [],
): Answer {
  const described = summaries.map((summary) => summary.describe());
  return infoAnswer({ ...more, fields: described.map(({ value }) => value) }, [
    ...firstRows,
    ...described.flatMap(({ rows }) => rows),
  ]);
}
