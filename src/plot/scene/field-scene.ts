import { sequence } from "../../base/arrays.ts";
import type { Field } from "../../fem/field.ts";
import { geometryDegree } from "../../fem/geometry/straightness.ts";
import { Space } from "../../fem/space.ts";
import { gatherRows } from "../../kernels/tables.ts";
import type { Bounds } from "../../mesh/mesh.ts";
import { boundsOf } from "../../mesh/mesh.ts";
import type { Contour } from "../../ops/contours/contour.ts";
import { completePlane, cornerValues, planeContour } from "../../ops/contours/cut.ts";
import { contourOf } from "../../ops/contours/level-set.ts";
import { interpolate } from "../../ops/interpolate.ts";
import { magnitudes } from "../../ops/magnitude.ts";
import { rangeOf } from "../../ops/range.ts";
import { sampleLattice } from "../../ops/sample.ts";
import { formatReal } from "../../text/format-real.ts";
import type { Colour } from "./colours/colours.ts";
import { BLACK, domainColour, FAINT, INK, MISSING, PALE, RULE, WHITE } from "./colours/colours.ts";
import { around, displaced, widened } from "./displacement.ts";
import { FieldStyle } from "./field-style.ts";
import type { Frame } from "./frame.ts";
import type { GlyphSites } from "./glyphs/glyphs.ts";
import { glyphLayers, inContrast, inSpace, magnitudesAt } from "./glyphs/glyphs.ts";
import type { PictureOptions } from "./options.ts";
import type { Layer, LegendEntry, Scene, Spot } from "./scene.ts";
import { axisNames, DASHED } from "./scene.ts";
import { rangeOnSkin } from "./shown-range.ts";
import { withoutCoveredLines } from "./skin/covered.ts";
import { bySign, isolines, levelLabels } from "./skin/isolines.ts";
import { inDrawingOrder, Skin, smoothSubdivision, wantsManyPoints } from "./skin/skin.ts";
import { stretchCaption } from "./stretch.ts";
import { surroundingLayers } from "./surroundings.ts";
import { voxelsOf } from "./voxels.ts";
import { windowed } from "./window.ts";

export const fieldScene = (frame: FieldFrame, options: PictureOptions): Scene =>
  new FieldDrawing(frame, options).scene();

type FieldFrame = Frame & { field: Field };

const brief = (x: number): string => formatReal(x, 4);
/** A thin dark line is lost on colours that are less bright than this. */
const HIDES_INK = 85;
/** Shows on dark faces, and beside a solid on the white ground too. */
const SILVER = 0xb4bac2;
const MOST_OUTLINED = 50_000;

class FieldDrawing {
  private readonly field: Field;
  private readonly style: FieldStyle;
  private readonly skin: Skin;
  /** At the nodes of the skin: all components, and the one value that is shown. */
  private readonly table: Float64Array;
  private readonly values: Float64Array;
  private readonly layers: Layer[] = [];
  private readonly legend: LegendEntry[] = [];
  private readonly captions: string[] = [];
  private labels: Scene["labels"];
  private readonly window?: number[];
  /** The slivers of such a solid would speckle it with creases, and what is inside it is hidden anyway. */
  private readonly isFinelyCut: boolean;
  private readonly isPlain: boolean;
  private readonly isFilled: boolean;

  constructor(
    private readonly frame: FieldFrame,
    private readonly options: PictureOptions,
  ) {
    const { field } = frame;
    const { mesh, degree, continuous } = field.space;
    const k = options.subdivide ?? smoothSubdivision(mesh, degree, wantsManyPoints(options));
    this.field = field;
    this.window = mesh.dimension === 2 ? options.window : undefined;
    const isOpaque =
      !(options.cut || options.volume || options.vectors || options.overlay || options.ellipses) &&
      (options.iso ?? false) === false;
    this.isFinelyCut =
      frame.isClipped === true && mesh.elementDimension === 3 && mesh.elementCount > MOST_OUTLINED && isOpaque;
    this.skin = new Skin(mesh, k, { shared: continuous, keepsCovered: this.isFinelyCut });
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

  private get hasVolume(): boolean {
    return this.options.volume === true && this.field.mesh.elementDimension === 3;
  }

  scene(): Scene {
    const { field, frame, options, style, skin, layers, hasVolume } = this;
    const { mesh } = field;
    const showsInside =
      mesh.dimension === 3 && (options.cut || style.level !== undefined || hasVolume || style.hasGlyphsInside);
    if (frame.surroundings) layers.push(...surroundingLayers(frame.surroundings, mesh, options.isWarped));
    if (showsInside) this.drawInside();
    else this.drawSurface();
    const isOnColours = this.isFilled && !showsInside && mesh.elementDimension > 1;
    const showing = (lines: Layer, light: Colour): Layer[] =>
      isOnColours ? inContrast({ ...lines, values: this.values }, style.scale, light, HIDES_INK) : [lines];
    const isWireframe = style.isWireframe && !showsInside;
    if (isWireframe) layers.push({ ...skin.edges(INK), values: this.values, width: 1.2 });
    else if (options.edges ?? style.mode === "deformation") layers.push(...showing(skin.edges(INK, 0.55), FAINT));
    if (!isWireframe && !this.isFinelyCut)
      layers.push(
        ...(mesh.dimension === 3 ? showing(skin.outline(showsInside ? RULE : INK), RULE) : [this.flatOutline()]),
      );
    for (const [d, domain] of options.domains ? inDrawingOrder(mesh) : []) {
      layers.push(skin.marking(domain, domainColour(d, options)));
      this.legend.push({ name: domain.name, colour: domainColour(d, options) });
    }
    const [isRaised, axes] = [style.mode === "elevation", frame.axes ?? axisNames(mesh)];
    if (frame.overlay && style.glyphs)
      this.captions.push(`${style.glyphs.kind === "velocity" ? "arrows" : "streamlines"} of ${frame.overlay.name}`);
    return {
      kind: mesh.dimension === 3 || isRaised ? "solid" : "map",
      bounds: this.bounds(),
      axes: isRaised ? [...axes, ""] : axes,
      stretch: style.stretch,
      heightFactor: isRaised ? style.lengthFactor : undefined,
      layers,
      scale: style.scale,
      labels: this.labels,
      spots: frame.spots?.map((spot) => this.placed(spot)),
      volume: hasVolume ? { ...voxelsOf(field), values: this.scaled(voxelsOf(field).values) } : undefined,
      hasColourBar: hasVolume || layers.some(({ values }) => values !== undefined),
      showLabels: options.showLabel ?? true,
      caption: [...this.captions, ...stretchCaption(style.stretch, axes)].join("; "),
      legend: this.legend,
      facing: showsInside && options.cut ? completePlane(options, 3).normal : undefined,
    };
  }

  private flatOutline(): Layer {
    const { frame, skin, style } = this;
    const isInPlace = skin.mesh.elementDimension === 2 && style.mode !== "deformation" && style.mode !== "elevation";
    return frame.isClipped && isInPlace && geometryDegree(skin.mesh) === 1
      ? withoutCoveredLines(skin.mesh, skin.outline(INK))
      : skin.outline(INK);
  }

  private bounds(): Bounds {
    const {
      field: { mesh },
      options,
      style,
    } = this;
    const bounds = boundsOf(this.skin.points, 3);
    const factor = style.lengthFactor;
    if (style.mode === "elevation" && !options.ground) {
      const ends = [style.scale.min * factor, style.scale.max * factor];
      [bounds.min[mesh.dimension], bounds.max[mesh.dimension]] = [Math.min(...ends), Math.max(...ends)];
    }
    // The frames of an animation share one box.
    const box =
      style.mode === "deformation"
        ? widened(mesh.bounds(), options.range ? Math.abs(factor) * style.range[1] : 0, mesh.dimension)
        : options.box;
    return around(around(bounds, box), this.frame.surroundings?.bounds());
  }

  private placed(spot: Spot): Spot {
    const { mode, lengthFactor } = this.style;
    const { point } = mode === "deformation" ? displaced(spot, this.field, lengthFactor) : spot;
    return { ...spot, point: [point[0], point[1], mode === "elevation" ? lengthFactor * spot.value : (point[2] ?? 0)] };
  }

  private drawSurface(): void {
    const { skin, values, style, layers } = this;
    const { points, mesh } = skin;
    if (style.mode === "elevation") this.raise();
    if (style.mode === "deformation") {
      layers.push({ ...skin.outline(RULE, 1), name: "outline at rest", points: points.slice() });
      const vectors = inSpace(this.field, this.table);
      for (let i = 0; i < points.length; i++)
        if (Number.isFinite(vectors[i])) points[i] += style.lengthFactor * vectors[i];
      this.captions.push(`displacement × ${brief(style.lengthFactor)}`);
    }
    const body = skin.body("values", { colour: INK, values });
    if (!style.isWireframe) this.paint(body);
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
    if (!style.glyphs) return;
    const table = this.glyphTable(style.glyphs.field);
    const isOnColours =
      this.isFilled && body.kind === "faces" && (mesh.dimension === 2 || style.glyphs.kind !== "ellipses");
    if (mesh.elementDimension < 3) {
      this.drawGlyphs({ points, table, dimension: 2 }, isOnColours);
      return;
    }
    const { nodes, normals } = skin.outerNodes();
    this.drawGlyphs(
      {
        points: gatherRows(points, 3, nodes),
        table: gatherRows(table, style.glyphs.field.space.components, nodes),
        dimension: 3,
        normals,
      },
      isOnColours,
    );
  }

  private glyphTable(field: Field): Float64Array {
    return field === this.field ? this.table : sampleLattice(field, this.skin.degree, this.skin.numbering.shared).table;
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
    const levels = style.isolineLevels;
    if (body.kind !== "faces" || !body.values || levels.length === 0) return;
    const lines = { ...isolines(body, body.values, levels), name: "isolines", colour: BLACK };
    const inBlack = { values: undefined, width: isPlain ? 1 : 0.7, opacity: isPlain ? 1 : 0.55 };
    if (isFilled || isPlain)
      layers.push(...bySign(lines).map((part, i) => ({ ...part, ...inBlack, dashes: i === 0 ? DASHED : undefined })));
    else layers.push({ ...lines, width: 1.8 });
    if (!isPlain) return;
    this.labels = levelLabels(lines, levels);
    this.captions.push(`${levels.length} isolines from ${brief(levels[0])} to ${brief(levels[levels.length - 1])}`);
  }

  private drawInside(): void {
    const { field, options, skin, style, layers } = this;
    const glyphField = style.glyphs?.field;
    // Under the glyphs of another field, this one shows on the far walls.
    const values =
      options.overlay && !options.cut && style.level === undefined && this.isFilled ? this.values : undefined;
    if (skin.mesh.elementDimension > 1 && !this.hasVolume)
      layers.push(skin.body("far side", { colour: PALE, values, backdrop: true }));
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
      const own = this.scaled(magnitudes(table, field.approximation.type));
      this.paint({ ...layerOf("section", contour), points, cells: sequence(own.length), values: own, unlit: true });
      const isOnColours = this.isFilled && style.glyphs?.kind === "velocity";
      if (glyphField)
        this.drawGlyphs(
          { points, table: glyphField === field ? table : cornerValues(contour, glyphField), dimension: 2 },
          isOnColours,
        );
      if (contour.count === 0) this.captions.push("the plane misses the mesh");
    } else if (glyphField)
      this.drawGlyphs(
        { points: skin.points, table: this.glyphTable(glyphField), dimension: skin.mesh.elementDimension },
        values !== undefined,
      );
    if (style.level === undefined) return;
    const contour = contourOf(field, skin.degree, style.level / style.valueFactor);
    const levels = this.isPlain ? undefined : new Float64Array(contour.points.length / 3).fill(style.level);
    layers.push({ ...layerOf("isosurface", contour), values: levels, colour: contour.size === 3 ? WHITE : INK });
    this.captions.push(`${contour.count === 0 ? "no " : ""}isosurface at ${brief(style.level)}`);
  }

  /** On colours, each part is dark or light, whichever shows. Elsewhere the glyphs of the field itself carry its colours. */
  private drawGlyphs(sites: GlyphSites, isOnColours: boolean): void {
    const {
      field,
      style,
      layers,
      options: { overlay },
    } = this;
    for (const layer of glyphLayers(style, sites, windowed(field.mesh.bounds(), this.window), this.window)) {
      const isInBlack = this.isPlain || overlay || (this.isFilled && sites.dimension === 2 && layer.kind !== "faces");
      if (isOnColours)
        layers.push(
          ...inContrast(
            overlay ? { ...layer, values: magnitudesAt(field, layer.points) } : layer,
            style.scale,
            field.mesh.dimension === 2 ? WHITE : SILVER,
          ),
        );
      else layers.push(isInBlack ? { ...layer, values: undefined } : { ...layer, width: (layer.width ?? 1) + 0.4 });
    }
  }
}
