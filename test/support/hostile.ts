import { writeFileSync } from "node:fs";
import { text } from "./workspace.ts";

export const HOSTILE = "a'b\"c `touch ran` $(touch ran) '; system('touch ran'); @x \\\nimport os</script><b>\\";

/** A mesh, a field and a mark whose names would run if they were not quoted. */
export function writeHostileFiles() {
  writeFileSync("m.geo", text("square.geo").replace("\ntop\n", "\n`>ran`'\"</script>\n"));
  writeFileSync("<`touch ran`'\".field", `#'\`>ran\`"\n${text("square-P1.field")}`);
}
