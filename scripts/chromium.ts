import { type Browser, chromium } from "playwright-core";
import { findProgram } from "../src/files/system/programs.ts";

/** Headless, with no graphics card and no traffic of its own. */
export function launchChromium(): Promise<Browser> {
  const switches =
    "disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync";
  return chromium.launch({
    executablePath: findProgram(["chromium"]),
    args: switches.split(" ").map((name) => `--${name}`),
  });
}
