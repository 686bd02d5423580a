import type { Scene } from "../scene/scene.ts";
import { sceneOf } from "../scene/subject.ts";
import { Selection } from "./controls.ts";
import { readPage } from "./page-data.ts";
import { Stage } from "./stage.ts";
import { Widgets } from "./widgets.ts";

const part = <T extends Element>(selector: string): T => document.querySelector(selector) as T;

async function start(): Promise<void> {
  const { frames, options, size } = await readPage();
  const selection = new Selection(frames, options);
  let scene: Scene | undefined;
  const sceneNow = (): Scene => {
    scene ??= sceneOf(selection.frame, options);
    return scene;
  };
  const widgets = new Widgets(part("#controls"), () => {
    scene = undefined;
    stage.redraw();
  });
  selection.addControls(widgets);
  widgets.button("reset view", () => stage.reset());
  const stage = new Stage(part("canvas"), part("#readout"), sceneNow, size);
  part("#hint").textContent =
    `${sceneNow().kind === "solid" ? "drag to turn, shift-drag" : "drag"} to move, scroll to zoom`;
  document.body.dataset.ready = "true";
}

start().catch((error) => {
  part("#readout").textContent = `cannot show this picture: ${error.message}`;
  throw error;
});
