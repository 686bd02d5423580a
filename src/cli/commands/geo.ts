import { InputError, RheokitError } from "../../base/errors.ts";
import { codec } from "../../files/compression/codec.ts";
import { shownName } from "../../files/reading/input.ts";
import { sortedFiles } from "../../files/reading/patterns.ts";
import { baseName } from "../../files/reading/search.ts";
import type { Session } from "../../files/session.ts";
import { stageFile } from "../../files/writing/save.ts";
import { writeGeo } from "../../formats/geo/write.ts";
import { FORMATS } from "../../formats/table.ts";
import { sourcesOf } from "../../jobs/sources.ts";
import { keepTablesInHeap } from "../../kernels/heap.ts";
import { plainDomain } from "../../mesh/domain.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { checkMesh } from "../../ops/check.ts";
import { round } from "../../ops/round.ts";
import { subdivide } from "../../ops/subdivide.ts";
import type { AnswerRow } from "../../output/answers.ts";
import { answerForEach } from "../../output/answers.ts";
import { namesBackEnd } from "../../plot/output/settings.ts";
import type { MeshQuestion } from "../../query/geo-inquiries.ts";
import { answerOfMesh, inRheolefForm, MESH_INQUIRIES } from "../../query/geo-inquiries.ts";
import { Plan } from "../../query/plan.ts";
import { defineCommand } from "../command.ts";
import { DOMAINS_FILE, TIME_OPTION, WHERE } from "../options/filter-options.ts";
import { choice, constant, flag, repeated, type Settings } from "../options/options.ts";
import { noteIdleOptions, OUTPUT_FILE, withOutput } from "../options/output-option.ts";
import { BACK_ENDS, MESH_PICTURE, PRINT, SUBDIVIDE } from "../options/picture-options.ts";
import {
  AS_JSON,
  COORDINATES,
  INPUT,
  inputFormat,
  loaderFor,
  oneOperand,
  rounding,
  someOperands,
} from "../options/shared-options.ts";

const QUESTIONS = repeated<MeshQuestion>([
  ...Object.entries(MESH_INQUIRIES).flatMap(([key, [usage, help]]) => constant(usage, key as MeshQuestion, help)),
  ...constant("-info, -dump", "info", "a summary: counts, bounds, quality and domains"),
]);

const options = {
  Input: {
    ...INPUT,
    inputFormat: [...inputFormat("mesh"), ...constant("-input-bamg", "bamg", "the same as -if bamg")],
    time: TIME_OPTION,
    domainsFile: DOMAINS_FILE,
    check: flag("-check", "fail if an element is inverted or flat, or the lists of sides are wrong"),
  },
  Changes: {
    where: WHERE,
    upgrade: flag("-upgrade", "list the edges and faces; alone, it implies -geo"),
    addBoundary: flag("-add-boundary", "add the domain boundary, unless there is one"),
    coordinateSystem: COORDINATES,
    subdivide: SUBDIVIDE,
    precision: rounding(1e-7),
  },
  Inquiries: { questions: QUESTIONS, json: AS_JSON },
  Output: {
    output: OUTPUT_FILE,
    format: choice({
      geo: ["-geo", "print a .geo file"],
      gmsh: ["-gmsh", "print the elements in gmsh's format"],
      msh: ["-msh", "the same, with the domains as physical groups"],
      bamg: ["-bamg", "print a bamg mesh, followed by the names of its domains"],
      vtk: ["-vtk", "print a legacy VTK file"],
      vtu: ["-vtu", "print a compressed XML VTK file"],
    }),
  },
  Pictures: BACK_ENDS,
  "Picture style": MESH_PICTURE,
  "For print": PRINT,
};
type GeoSettings = Settings<typeof options>;

export const command = defineCommand({
  name: "geo",
  summary: "inquire about, check, convert and draw a mesh",
  operands: "FILE[.geo[.gz]]...",
  description:
    "Reads a mesh, then answers inquiries, prints a file or draws a picture. FILE may be - for standard input, and may be a gmsh, bamg, medit, FreeFem or Abaqus mesh, or that of any result. Inquiries and -check take several files, or a quoted pattern.",
  options,
  examples: [
    "geo square -size -hmin -hmax",
    "geo square -info",
    "geo -upgrade tris_simple.geo",
    "geo disc2.msh -vtu",
    "geo cube -image-format png",
  ],
  async run(given: GeoSettings, operands: string[], session: Session): Promise<number> {
    const settings = withOutput(given, "mesh");
    const { output, savedFormat, inputFormat, check, subdivide: k, precision } = settings;
    const loader = loaderFor(settings, session);
    const find = (name: string): string => loader.findMesh(name, inputFormat);
    const { where, time, domainsFile } = settings;
    const plan =
      (where ?? time ?? domainsFile) === undefined
        ? undefined
        : await Plan.of({ where, time, domainsFile }, sourcesOf(loader));
    const read = (path: string): Mesh => {
      const request = { wanted: "mesh", name: settings.name ?? baseName(path), format: inputFormat } as const;
      const mesh = plan
        ? loader.withDataset(path, request, (dataset) => plan.meshOf(dataset))
        : loader.readMesh(path, request.name, inputFormat);
      const faults = check ? checkMesh(mesh) : [];
      if (faults.length > 0) throw new InputError(shownName(path), undefined, faults.join("; "));
      return mesh;
    };
    const questions = settings.questions ?? (settings.json ? ["info" as const] : []);
    const format = savedFormat ?? settings.format ?? (settings.upgrade && !namesBackEnd(settings) ? "geo" : undefined);
    if (questions.length > 0 || (check && !format && !namesBackEnd(settings))) {
      if (output !== undefined)
        throw new RheokitError("answers are printed, and -o writes a mesh or a picture: give one of the two");
      noteIdleOptions("the answers are printed", session);
      if ((k ?? precision) !== undefined)
        session.note("inquiries are about the mesh as it is read, before -subdivide and -round, as in Rheolef");
      const list = await sortedFiles(someOperands(operands), find, ".geo");
      keepTablesInHeap(list.isLone);
      const ask = (file: string): AnswerRow[] => {
        const mesh = relabelled(read(list.isLone ? file : find(file)), settings);
        return [{ answers: [...new Set(questions)].map((question) => answerOfMesh(question, mesh)) }];
      };
      return answerForEach(list, { json: settings.json, ask, linesForOne: inRheolefForm }, session);
    }

    keepTablesInHeap(true);
    const original = read(find(oneOperand(operands)));
    let mesh = relabelled(original, settings);
    if (format && k !== undefined && k > 1) mesh = subdivide(mesh, k);
    if (precision !== undefined) mesh = round(mesh, precision);
    if (format) noteIdleOptions(`a file is ${savedFormat ? "written" : "printed"}`, session);
    if (output !== undefined && savedFormat)
      await session.saveFiles((files) => stageFile(files, output, { mesh }, { note: session.note }));
    else if (format === "geo") {
      const isSimplified =
        original.file !== undefined && original.listedSides.length === 0 && mesh.elements === original.elements;
      session.write((sink) =>
        writeGeo(sink, mesh, { sides: isSimplified && !settings.upgrade ? "implied" : "listed" }),
      );
    } else if (format) session.write((sink) => FORMATS[format].writeMesh?.(sink, mesh, { codec, note: session.note }));
    else
      await (await import("../../plot/output/picture.ts")).drawMesh(
        mesh,
        { ...settings, questions: undefined, name: mesh.name },
        session,
      );
    return 0;
  },
});

function relabelled(mesh: Mesh, { addBoundary, coordinateSystem = mesh.coordinateSystem }: GeoSettings): Mesh {
  if (!addBoundary || mesh.domains.some(({ name }) => name === "boundary")) return mesh.with({ coordinateSystem });
  // Rheolef gives these sides no signs.
  const { name, dimension, indices } = mesh.boundary();
  return mesh.with({ coordinateSystem, domains: [...mesh.domains, plainDomain(name, dimension, indices)] });
}
