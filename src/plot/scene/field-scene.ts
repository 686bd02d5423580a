import { sequence } from "../../base/arrays.ts";
import type { Field } from "../../fem/field.ts";
import { Space } from "../../fem/space.ts";
import { gatherRows, withWidth } from "../../kernels/tables.ts";
import { type Bounds, boundsOf, diagonal } from "../../mesh/mesh.ts";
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
import { ellipseLayers } from "./ellipses.ts";
import { FieldStyle } from "./field-style.ts";
import { bySign, isolines, levelLabels } from "./isolines.ts";
import type { PictureOptions } from "./options.ts";
import { axisNames, type Layer, type Scene } from "./scene.ts";
import { rangeOnSkin } from "./shown-range.ts";
import { inDrawingOrder, Skin, smoothSubdivision, wantsManyPoints } from "./skin.ts";
import { streamlineLayers, streamlinesOf } from "./streamlines.ts";
import { voxelsOf } from "./voxels.ts";
import { windowed } from "./window.ts";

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
  private labels: Scene["labels"];
  /** Of what is shown of the mesh. */
  private readonly region: Bounds;
  private readonly isPlain: boolean;
  private readonly isFilled: boolean;

  constructor(
    private readonly field: Field,
    private readonly options: PictureOptions,
  ) {
    const { mesh, degree, continuous } = field.space;
    const k = options.subdivide ?? smoothSubdivision(mesh, degree, wantsManyPoints(options));
    this.region = windowed(mesh.bounds(), mesh.dimension === 2 ? options.window : undefined);
    this.skin = new Skin(mesh, k, { shared: continuous });
    this.table = sampleLattice(field, k).table;
    const shown = magnitudes(this.table, field.approximation.type);
    this.style = new FieldStyle(field, { ...options, range: options.range ?? rangeOnSkin(this.skin, shown, options) });
    this.values = this.scaled(shown);
    this.isPlain = options.palette === "bw";
    this.isFilled = (options.fill ?? true) && !this.isPlain;
    const { nanCount, min } = rangeOf(this.values);
    const missing = [nanCount > 0 && "nan", options.log && min <= 0 && "≤ 0"].filter(Boolean);
    if (missing.length > 0) this.legend.push({ name: missing.join(", "), colour: MISSING });
  }

  private scaled(values: Float64Array): Float64Array {
    const { valueFactor } = this.style;
    return valueFactor === 1 ? values : values.map((x) => x * valueFactor);
  }

  scene(title: string): Scene {
    const { field, options, style, skin, layers } = this;
    const { mesh } = field;
    const hasVolume = options.volume === true && mesh.elementDimension === 3;
    const hasGlyphs = ["velocity", "streamlines", "ellipses"].includes(style.mode);
    const showsInside =
      mesh.dimension === 3 &&
      (options.cut || style.level !== undefined || hasVolume || (hasGlyphs && mesh.elementDimension === 3));
    const resting = mesh.bounds();
    if (showsInside) this.drawInside(hasVolume);
    else this.drawSurface();
    if (options.edges ?? style.mode === "deformation") layers.push(skin.edges(INK, 0.55));
    layers.push(skin.outline(showsInside ? RULE : INK));
    for (const [d, domain] of options.domains ? inDrawingOrder(mesh) : []) {
      layers.push(skin.marking(domain, domainColour(d, options)));
      this.legend.push({ name: domain.name, colour: domainColour(d, options) });
    }

    const bounds = boundsOf(skin.points, 3);
    const isRaised = style.mode === "elevation";
    const factor = style.lengthFactor;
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
      kind: mesh.dimension === 3 || isRaised ? "solid" : "map",
      bounds,
      axes: isRaised ? [...axisNames(mesh), ""] : axisNames(mesh),
      heightFactor: style.mode === "elevation" ? factor : undefined,
      layers,
      scale: style.scale,
      labels: this.labels,
      volume: hasVolume ? { ...voxelsOf(field), values: this.scaled(voxelsOf(field).values) } : undefined,
      hasColourBar: hasVolume || layers.some(({ values }) => values !== undefined),
      showLabels: options.showLabel ?? true,
      title,
      caption: this.captions.join("; "),
      legend: this.legend,
      facing: showsInside && options.cut ? completePlane(options, 3).normal : undefined,
    };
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
    this.drawGlyphs(points, this.table, 2, this.isFilled && body.kind === "faces" && skin.mesh.dimension === 2);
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
    if (
      body.kind !== "faces" ||
      !body.values ||
      levels.length === 0 ||
      (["velocity", "streamlines", "ellipses"].includes(style.mode) && !isAsked)
    )
      return;
    const lines = { ...isolines(body, body.values, levels), name: "isolines", colour: BLACK };
    const inBlack = { values: undefined, width: isPlain ? 1 : 0.7, opacity: isPlain ? 1 : 0.55 };
    if (isFilled || isPlain) layers.push(...bySign(lines).map((part, i) => ({ ...part, ...inBlack, dashed: i === 0 })));
    else layers.push({ ...lines, width: 1.8 });
    if (isPlain) this.labels = levelLabels(lines, levels);
    if (isPlain)
      this.captions.push(`${levels.length} isolines from ${brief(levels[0])} to ${brief(levels[levels.length - 1])}`);
  }

  private drawInside(hasVolume: boolean): void {
    const { field, options, skin, style, layers } = this;
    if (skin.mesh.elementDimension > 1 && !hasVolume)
      layers.push(skin.body("far side", { colour: PALE, backdrop: true }));
    const layerOf = (name: string, { points, cells, size }: Contour): Layer => ({
      kind: (["dots", "dots", "lines", "faces"] as const)[size],
      name,
      points,
      cells,
      colour: INK,
      width: 3,
    });
    if (options.cut) {
      const contour = planeContour(skin.mesh, completePlane(options, 3), skin.degree);
      const table = cornerValues(contour, field);
      // Each corner is a point of its own, so that jumps show.
      const points = gatherRows(contour.points, 3, contour.cells);
      const values = this.scaled(magnitudes(table, field.approximation.type));
      this.paint({ ...layerOf("section", contour), points, cells: sequence(values.length), values, unlit: true });
      this.drawGlyphs(points, table, 2, false);
      if (contour.count === 0) this.captions.push("the plane misses the mesh");
    } else this.drawGlyphs(skin.points, this.table, skin.mesh.elementDimension, false);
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

  /** Arrows, streamlines or ellipses, if the mode has them. `table` has the field at the points, which fill that dimension. */
  private drawGlyphs(points: Float64Array, table: Float64Array, dimension: number, onColours: boolean): void {
    const { style, field, region, options } = this;
    const spacing = arrowSpacing(region, dimension);
    const bounds = windowed(boundsOf(points, 3), field.mesh.dimension === 2 ? options.window : undefined);
    let glyphs: Layer[] = [];
    if (style.mode === "velocity") {
      const arrows = thinnedArrows(this.sites(points, table), bounds, spacing, style.lengthFactor);
      glyphs = [{ kind: "arrows", name: "arrows", ...arrows, colour: BLACK, width: 1.4 }];
    } else if (style.mode === "streamlines")
      glyphs = streamlineLayers(streamlinesOf(field, region), diagonal(region)).map((layer) => ({
        ...layer,
        colour: BLACK,
        width: 1.1,
      }));
    else if (style.mode === "ellipses")
      glyphs = ellipseLayers(
        field,
        { points, table },
        bounds,
        (dimension === 3 ? 1.25 : 1.6) * spacing,
        options.scale ?? 1,
      );
    for (const layer of glyphs) this.layers.push(...this.inContrast(layer, dimension, onColours));
  }

  /** On colours, each part is black or white, whichever shows. Elsewhere the glyphs carry the colours themselves. */
  private inContrast(layer: Layer, dimension: number, onColours: boolean): Layer[] {
    const { values = [], cells, kind, width = 1 } = layer;
    const plain = { ...layer, values: undefined };
    if (!onColours)
      return [
        this.isPlain || (this.isFilled && dimension === 2 && kind !== "faces")
          ? plain
          : { ...layer, width: width + 0.4 },
      ];
    const isOnDark = (at: number): boolean => isDark(this.style.scale.colourOf(values[cells[at - (at % 2)]]));
    return [WHITE, BLACK].map((colour) => ({
      ...plain,
      colour,
      cells: cells.filter((_, at) => isOnDark(at) === (colour === WHITE)),
    }));
  }
}
