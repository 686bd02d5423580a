import { counted, NotFoundError, printable } from "../base/errors.ts";
import { Field } from "../fem/field.ts";
import type { AnyField } from "../fem/product-field.ts";
import type { Entry } from "../formats/dataset.ts";
import { piecesOf } from "../formats/dataset.ts";
import type { Domain } from "../mesh/domain.ts";
import type { Mesh, MeshPart } from "../mesh/mesh.ts";
import { edgeLengths, elementMeasures } from "../ops/mesh-measures.ts";
import { elementQualities, FLAT_QUALITY } from "../ops/quality.ts";
import { Range, rangeOf } from "../ops/range.ts";
import { formatPoint, formatShort } from "../text/format-real.ts";
import type { Answer } from "./answer.ts";

type InfoLine = readonly [label: string, text: string];

function infoAnswer(value: object, rows: readonly InfoLine[]): Answer {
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
      ...domains.map((domain, i): InfoLine => [i === 0 ? "domains" : "", `${domain.name}: ${members(domain)}`]),
    ],
  );
}

/** What is known of one field, or of one field over the steps of a branch. */
export interface FieldSummary {
  readonly mark: string | null;
  readonly space: string;
  readonly mesh: string;
  readonly elements: number | null;
  readonly values: number;
  readonly min: number;
  readonly max: number;
  readonly nanCount: number;
}

export function summaryOf(entry: Entry): FieldSummary {
  const outline = entry.outline?.();
  const field = outline?.field ?? entry.read();
  const range = new Range();
  for (const piece of outline ? piecesOf(entry) : [field.values]) range.add(piece);
  const { min, max, nanCount } = range;
  return {
    mark: entry.mark ?? null,
    space: field.spaceName,
    mesh: field.meshName,
    elements: cellCountOf(field),
    values: outline?.count ?? field.values.length,
    min,
    max,
    nanCount,
  };
}

function cellCountOf(field: AnyField): number | null {
  try {
    return field instanceof Field ? field.link.open().cellCount : null;
  } catch (error) {
    if (error instanceof NotFoundError) return null;
    throw error;
  }
}

export function overBoth(a: FieldSummary, b: FieldSummary): FieldSummary {
  return { ...a, min: Math.min(a.min, b.min), max: Math.max(a.max, b.max), nanCount: a.nanCount + b.nanCount };
}

export function fieldsInfo(
  summaries: readonly FieldSummary[],
  more: object = {},
  firstRows: readonly InfoLine[] = [],
): Answer {
  const fields = summaries.map((each) => (each.min > each.max ? { ...each, min: NaN, max: NaN } : each));
  const lines = fields.flatMap(({ mark, space, mesh, elements, values, min, max, nanCount }): InfoLine[] => [
    ["field", mark ?? "(no mark)"],
    ["  space", `${space} on ${mesh}${elements === null ? "" : ` (${counted(elements, "element")})`}`],
    ["  values", `${values}, from ${span(min, max)}, ${nanCount} nan`],
  ]);
  return infoAnswer({ ...more, fields }, [...firstRows, ...lines]);
}
