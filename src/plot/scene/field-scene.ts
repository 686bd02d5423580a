import { gatherRows, sequence, withWidth } from "../../base/arrays.ts";
import type { Field } from "../../fem/field.ts";
import { Space } from "../../fem/space.ts";
import { boundsOf } from "../../mesh/mesh.ts";
import type { Contour } from "../../ops/contour.ts";
import { completePlane, cornerValues, planeContour } from "../../ops/cut.ts";
import { interpolate } from "../../ops/interpolate.ts";
import { contourOf } from "../../ops/level-set.ts";
import { magnitudes } from "../../ops/magnitude.ts";
import { rangeOf } from "../../ops/range.ts";
import { sampleLattice } from "../../ops/sample.ts";
import { formatReal } from "../../text/format-real.ts";
import { arrowSpacing, type Sites, thinnedArrows } from "./arrows.ts";
import { BLACK, type Colour, domainColour, FAINT, INK, isDark, MISSING, PALE, RULE, WHITE } from "./colours.ts";
import { FieldStyle } from "./field-style.ts";
import { isolines } from "./isolines.ts";
import type { PictureOptions } from "./options.ts";
import { axisNames, type Layer, type Scene } from "./scene.ts";
import { inDrawingOrder, Skin, smoothSubdivision } from "./skin.ts";

export function fieldScene(field: Field, options: PictureOptions, title: string): Scene {
  return new FieldDrawing(field, options).scene(title);
}

const brief = (x: number): string => formatReal(x, 4);

class FieldDrawing {
  private readonly style: FieldStyle;
  private readonly skin: Skin;
  /** At the nodes of the skin: all components, and the one value that is shown. */
  private readonly table: Float64Array;
  private readonly values: Float64Array;
  private readonly layers: Layer[] = [];
  private readonly legend: { name: string; colour: Colour }[] = [];
  private readonly captions: string[] = [];
  private readonly isPlain: boolean;
  private readonly isFilled: boolean;

  constructor(
    private readonly field: Field,
    private readonly options: PictureOptions,
  ) {
    const { mesh, degree, continuous } = field.space;
    const k = options.subdivide ?? smoothSubdivision(mesh, degree, options.vectors === "velocity");
    this.skin = new Skin(mesh, k, { shared: continuous });
    this.table = sampleLattice(field, k).table;
    const shown = magnitudes(this.table, field.approximation.type);
    const { finiteMin, finiteMax, nanCount } = rangeOf(shown);
    this.style = new FieldStyle(field, { range: [finiteMin, finiteMax], ...options });
    this.values = this.scaled(shown);
    this.isPlain = options.palette === "bw";
    this.isFilled = (options.fill ?? true) && !this.isPlain;
    if (nanCount > 0 && this.style.mode !== "graph") this.legend.push({ name: "nan", colour: MISSING });
  }

  private scaled(values: Float64Array): Float64Array {
    const { valueFactor } = this.style;
    return valueFactor === 1 ? values : values.map((x) => x * valueFactor);
  }

  scene(title: string): Scene {
    const { field, options, style, skin, layers } = this;
    const { mesh } = field;
    const showsInside =
      mesh.dimension === 3 &&
      (options.cut || style.level !== undefined || (style.mode === "velocity" && mesh.elementDimension === 3));
    const resting = mesh.bounds();
    if (style.mode === "graph") this.drawGraph();
    else if (showsInside) this.drawInside();
    else this.drawSurface();
    if (options.edges ?? style.mode === "deformation") layers.push(skin.edges(INK, 0.55));
    if (style.mode !== "graph") layers.push(skin.outline(showsInside ? RULE : INK));
    for (const [d, domain] of options.domains ? inDrawingOrder(mesh) : []) {
      layers.push(skin.marking(domain, domainColour(d, options)));
      this.legend.push({ name: domain.name, colour: domainColour(d, options) });
    }

    const bounds = boundsOf(skin.points, 3);
    const isRaised = style.mode === "graph" || style.mode === "elevation";
    const factor = style.mode === "graph" ? 1 : style.lengthFactor;
    if (isRaised && !options.ground) {
      const ends = [style.scale.min * factor, style.scale.max * factor];
      [bounds.min[mesh.dimension], bounds.max[mesh.dimension]] = [Math.min(...ends), Math.max(...ends)];
    }
    // The frames of an animation share one box.
    const margin = options.range ? Math.abs(factor) * style.range[1] : 0;
    for (let c = 0; c < mesh.dimension && style.mode === "deformation"; c++) {
      bounds.min[c] = Math.min(bounds.min[c], resting.min[c] - margin);
      bounds.max[c] = Math.max(bounds.max[c], resting.max[c] + margin);
    }
    return {
      kind: style.mode === "graph" ? "graph" : mesh.dimension === 3 || isRaised ? "solid" : "map",
      bounds,
      axes: isRaised ? [...axisNames(mesh), ""] : axisNames(mesh),
      heightFactor: style.mode === "elevation" ? factor : undefined,
      layers,
      scale: style.scale,
      hasColourBar: layers.some(({ values }) => values !== undefined),
      showLabels: options.showLabel ?? true,
      title,
      caption: this.captions.join("; "),
      legend: this.legend,
      facing: showsInside && options.cut ? completePlane(options, 3).normal : undefined,
    };
  }

  private drawGraph(): void {
    const { skin, values, style } = this;
    for (let node = 0; node < values.length; node++) skin.points[3 * node + 1] = values[node];
    this.layers.push(
      skin.body("values", { colour: domainColour(0, this.options), width: skin.mesh.elementDimension === 0 ? 9 : 2.2 }),
    );
    if (style.level === undefined) return;
    const { min, max } = skin.mesh.bounds();
    this.layers.push({
      kind: "lines",
      name: "level",
      points: Float64Array.of(min[0], style.level, 0, max[0], style.level, 0),
      cells: sequence(2),
      colour: INK,
      width: 1,
    });
  }

  private drawSurface(): void {
    const { skin, values, style, layers } = this;
    const { points } = skin;
    if (style.mode === "elevation") this.raise();
    if (style.mode === "deformation") {
      layers.push({ ...skin.outline(RULE, 1), name: "outline at rest", points: points.slice() });
      const { vectors } = this.sites(points, this.table);
      for (let i = 0; i < points.length; i++)
        if (Number.isFinite(vectors[i])) points[i] += style.lengthFactor * vectors[i];
      this.captions.push(`displacement × ${brief(style.lengthFactor)}`);
    }
    const body = skin.body("values", { colour: INK, values });
    this.paint(body);
    if (style.level !== undefined && body.kind === "faces") {
      layers.push({
        ...isolines(body, values, [style.level]),
        name: "isoline",
        values: undefined,
        colour: BLACK,
        width: 2.5,
      });
      this.captions.push(`isoline at ${brief(style.level)}`);
    }
    if (style.mode === "velocity")
      this.drawArrows(
        this.sites(points, this.table),
        2,
        this.isFilled && body.kind === "faces" && skin.mesh.dimension === 2,
      );
  }

  private raise(): void {
    const {
      skin,
      values,
      style,
      options: { ground },
    } = this;
    const { points } = skin;
    if (ground) {
      const own = new Space(skin.mesh, { ...ground.approximation, basis: `P${Math.max(ground.space.degree, 1)}` });
      const heights = sampleLattice(interpolate(own, ground), skin.degree, skin.numbering.shared).table;
      for (let node = 0; node < values.length; node++) points[3 * node + 2] = style.lengthFactor * heights[node];
      this.layers.push({ ...skin.body("topography", { colour: FAINT }), points: points.slice() });
    }
    for (let node = 0; node < values.length; node++) {
      points[3 * node + 2] += style.lengthFactor * (Number.isFinite(values[node]) ? values[node] : style.scale.min);
    }
  }

  /** Adds a layer that has values, in colours or isolines as the options ask. */
  private paint(body: Layer): void {
    const { layers, style, isFilled, isPlain } = this;
    if (body.kind !== "faces" || isFilled) layers.push(isPlain ? { ...body, values: undefined } : body);
    // In space, a blank surface hides the lines behind it.
    else if (this.skin.mesh.dimension === 3 || style.mode === "elevation")
      layers.push({ ...body, values: undefined, colour: WHITE });
    const { levels } = style.scale;
    const isAsked = (this.options.isoCount ?? this.options.negativeIsoCount) !== undefined;
    if (body.kind !== "faces" || !body.values || levels.length === 0 || (style.mode === "velocity" && !isAsked)) return;
    const lines = { ...isolines(body, body.values, levels), name: "isolines", colour: BLACK };
    layers.push(
      isFilled || isPlain
        ? { ...lines, values: undefined, width: isPlain ? 1 : 0.7, opacity: isPlain ? 1 : 0.55 }
        : { ...lines, width: 1.8 },
    );
    if (isPlain)
      this.captions.push(`${levels.length} isolines from ${brief(levels[0])} to ${brief(levels[levels.length - 1])}`);
  }

  private drawInside(): void {
    const { field, options, skin, style, layers } = this;
    if (skin.mesh.elementDimension > 1) layers.push(skin.body("far side", { colour: PALE, backdrop: true }));
    const layerOf = (name: string, { points, cells, size }: Contour): Layer => ({
      kind: (["dots", "dots", "lines", "faces"] as const)[size],
      name,
      points: points.view(),
      cells: cells.view(),
      colour: INK,
      width: 3,
    });
    if (options.cut) {
      const contour = planeContour(skin.mesh, completePlane(options, 3), skin.degree);
      const table = cornerValues(contour, field);
      // Each corner is a point of its own, so that jumps show.
      const points = gatherRows(contour.points.view(), 3, contour.cells.view());
      const values = this.scaled(magnitudes(table, field.approximation.type));
      this.paint({ ...layerOf("section", contour), points, cells: sequence(values.length), values, unlit: true });
      if (style.mode === "velocity") this.drawArrows(this.sites(points, table), 2, false);
      if (contour.count === 0) this.captions.push("the plane misses the mesh");
    } else if (style.mode === "velocity")
      this.drawArrows(this.sites(skin.points, this.table), skin.mesh.elementDimension, false);
    if (style.level === undefined) return;
    const contour = contourOf(field, skin.degree, style.level / style.valueFactor);
    const values = this.isPlain ? undefined : new Float64Array(contour.points.length / 3).fill(style.level);
    layers.push({ ...layerOf("isosurface", contour), values, colour: contour.size === 3 ? WHITE : INK });
    this.captions.push(`${contour.count === 0 ? "no " : ""}isosurface at ${brief(style.level)}`);
  }

  private sites(points: Float64Array, table: Float64Array): Sites {
    const inPlane = withWidth(table, this.field.space.components, this.field.mesh.dimension);
    return { points, vectors: withWidth(inPlane, this.field.mesh.dimension, 3) };
  }

  private drawArrows(sites: Sites, dimension: number, onColours: boolean): void {
    const { style, skin, layers } = this;
    const { values, ...arrows } = thinnedArrows(
      sites,
      boundsOf(sites.points, 3),
      arrowSpacing(skin.mesh.bounds(), dimension),
      style.lengthFactor,
    );
    const layer: Layer = { kind: "arrows", name: "arrows", ...arrows, colour: BLACK, width: 1.4 };
    if (!onColours)
      layers.push(this.isPlain || (this.isFilled && dimension === 2) ? layer : { ...layer, values, width: 1.8 });
    for (const colour of onColours ? [WHITE, BLACK] : []) {
      layers.push({
        ...layer,
        colour,
        cells: arrows.cells.filter((end) => isDark(style.scale.colourOf(values[end])) === (colour === WHITE)),
      });
    }
  }
}
