import { rawBytes } from "../../base/arrays.ts";
import type { Field } from "../../fem/field.ts";
import { codec } from "../../files/compression/codec.ts";
import { readPackageFile } from "../../files/package.ts";
import { writeGeo } from "../../formats/geo/write.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { writeBase64 } from "../../text/codec.ts";
import { escapeMarkup } from "../../text/markup.ts";
import { bytesOf, type Sink } from "../../text/sink.ts";
import type { Subject } from "../scene/frame.ts";
import { mappedFrame } from "../scene/frame.ts";
import type { PictureOptions } from "../scene/options.ts";

import type { PageData, StoredField } from "../viewer/page-data.ts";

const STYLE = `
html, body { height: 100%; margin: 0 }
body { display: flex; flex-direction: column; font: 14px system-ui, sans-serif; color: #222831; background: #fff }
#fields, #actions { display: contents }
#controls { display: flex; flex-wrap: wrap; gap: 6px 20px; align-items: center; padding: 8px 14px; background: #f4f6f8; border-bottom: 1px solid #d5d9de }
#controls label { display: flex; gap: 6px; align-items: center; white-space: nowrap }
#controls .group { display: flex; gap: 8px; align-items: center; max-width: 100%; flex-wrap: wrap }
#controls .group input[type=number] { width: 3.6em }
#tip { position: absolute; pointer-events: none; padding: 1px 5px; border: 1px solid #8a919b; background: #fff; white-space: nowrap }
#controls output { min-width: 4em; font-variant-numeric: tabular-nums }
#stage { flex: 1; min-height: 0; position: relative; overflow: hidden }
canvas { position: absolute; touch-action: none; cursor: crosshair }
footer { display: flex; justify-content: space-between; gap: 20px; padding: 6px 14px; border-top: 1px solid #d5d9de; white-space: nowrap; overflow: hidden }
#hint { color: #6a717b }
#controls input[type=number] { width: 6em }
#command { margin: 0 14px 6px; padding: 3px 6px; border: 1px solid #d5d9de; font: 12px ui-monospace, monospace; color: inherit; background: #f4f6f8 }`;

/** One page with the data and the viewer in it. Its policy forbids every request. */
export function writeHtml(
  sink: Sink,
  subject: Subject,
  { ground, ...options }: PictureOptions,
  page: Pick<PageData, "size" | "name" | "command">,
): void {
  sink.text(`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${escapeMarkup(options.label ?? subject.first.title)}</title>
<style>${STYLE}</style>
<div id="controls"><div id="fields"></div><div id="actions"></div></div>
<div id="stage"><canvas role="img" aria-label="picture"></canvas><div id="tip" hidden></div></div>
<footer><output id="readout">&nbsp;</output><span id="hint"></span></footer>
<input id="command" readonly aria-label="the command that draws this view as a figure">
`);
  let blobs = 0;
  const store = (bytes: Uint8Array): number => {
    sink.text(`<script type="application/octet-stream" id="blob${blobs}">`);
    writeBase64(sink, [codec.deflate(bytes)], codec);
    sink.text("</script>\n");
    return blobs++;
  };
  const meshes = new WeakMap<Mesh, number>();
  const storeMesh = (mesh: Mesh): number => {
    const blob = meshes.get(mesh) ?? store(bytesOf((own) => writeGeo(own, mesh)));
    meshes.set(mesh, blob);
    return blob;
  };
  const storeField = ({ values, spaceName, mesh }: Field): StoredField => ({
    mesh: storeMesh(mesh),
    space: spaceName,
    values: store(rawBytes(values)),
  });
  const frames = Array.from(subject.frames(), (frame) => mappedFrame(frame, storeMesh, storeField));
  const data: PageData = { ...page, frames, options, ground: ground && storeField(ground), blobCount: blobs };
  sink.text(`<script type="application/json" id="data">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>\n`);
  sink.text(`<script>${readPackageFile("dist/viewer.js")}</script>\n</html>\n`);
}
