// The part of XPointer and XPath by which programs name elements of the same document.
import type { XmlElement } from "./document.ts";

const STEP = /^(\/\/?)(\*|[\w:]+)((?:\[(?:"[^"]*"|'[^']*'|[^\]])*\])*)/;

const descendants = (element: XmlElement): XmlElement[] => [element, ...element.children.flatMap(descendants)];

/** Undefined if the test is not one that we know. */
function passing(elements: XmlElement[], test: string): XmlElement[] | undefined {
  if (/^\d+$/.test(test)) return elements.slice(Number(test) - 1, Number(test));
  if (test === "last()") return elements.slice(-1);
  const attributes = [...test.matchAll(/@(\w+)\s*=\s*(["'])(.*?)\2/g)];
  const names = [...test.matchAll(/self::(\w+)/g)].map(([, name]) => name);
  const rest = test.replace(/@\w+\s*=\s*(["']).*?\1|self::\w+/g, "");
  if (!/^(\s|or)*$|^(\s|and)*$/.test(rest)) return undefined;
  return elements.filter((element) => {
    const outcomes = [
      ...attributes.map(([, name, , value]) => element.attributes[name] === value),
      ...names.map((name) => element.name === name),
    ];
    return rest.includes("or") ? outcomes.some(Boolean) : outcomes.every(Boolean);
  });
}

/** The elements that a pointer names, or undefined if its form is not supported. */
export function pointedAt(root: XmlElement, pointer: string): XmlElement[] | undefined {
  const [, numbers] = /^element\(((?:\/\d+)+)\)$/.exec(pointer) ?? [];
  let path = numbers?.replace(/\d+/g, "*[$&]") ?? pointer.replace(/^xpointer\((.*)\)$/s, "$1").trim();
  let found: XmlElement[] = [{ ...root, name: "", children: [root] }];
  while (path !== "") {
    const [whole, slashes, name, tests] = STEP.exec(path) ?? [];
    if (!whole) return undefined;
    const parents = slashes === "//" ? [...new Set(found.flatMap(descendants))] : found;
    found = [];
    for (const { children } of parents) {
      let own: XmlElement[] | undefined = children.filter((child) => name === "*" || child.name === name);
      for (const [, test] of tests.matchAll(/\[((?:"[^"]*"|'[^']*'|[^\]])*)\]/g)) own &&= passing(own, test.trim());
      if (!own) return undefined;
      for (const element of own) found.push(element);
    }
    path = path.slice(whole.length);
  }
  return found;
}
