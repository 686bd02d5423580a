import jsep from "jsep";
import { quote, RheokitError } from "../../base/errors.ts";
import { limits } from "../../base/limits.ts";

// jsep binds a sign tighter than any operator, which would make -x^2 positive. So a power is read as part of its base.
jsep.removeBinaryOp("^");
jsep.removeBinaryOp("**");
jsep.hooks.add("gobble-token", function (this: jsep.HookScope, env: { node?: jsep.Expression }): void {
  if (/[\d.]/.test(this.char)) env.node = this.gobbleNumericLiteral();
});
jsep.hooks.add("after-token", function (this: jsep.HookScope, env: { node?: jsep.Expression }): void {
  this.gobbleSpaces();
  const length = this.char === "^" ? 1 : this.expr.startsWith("**", this.index) ? 2 : 0;
  if (!env.node || length === 0) return;
  this.index += length;
  const right = this.gobbleToken() || this.throwError("Expected an exponent");
  env.node = { type: "BinaryExpression", operator: "^", left: env.node, right };
});

export const TOO_DEEP = `it is nested deeper than the limit of ${limits.nesting}`;

/** The text of a formula, parsed. It is never run as JavaScript. */
export class Syntax {
  readonly tree: jsep.Expression;
  /** The variables in it, and the functions that it calls. */
  readonly names = new Set<string>();
  readonly functions = new Set<string>();
  /** The names that it gives to `field`. */
  readonly quoted = new Set<string>();

  constructor(readonly text: string) {
    try {
      this.tree = jsep(text);
    } catch (error) {
      throw this.fail(
        error instanceof RangeError ? TOO_DEEP : (error as Error).message.replace(/^./, (c) => c.toLowerCase()),
      );
    }
    const pending: unknown[] = [this.tree];
    while (pending.length > 0) {
      const node = pending.pop() as jsep.CoreExpression | null;
      if (node === null || typeof node !== "object") continue;
      if (node.type === "Identifier") this.names.add(node.name);
      if (node.type === "Literal" && typeof node.value === "string") this.quoted.add(node.value);
      if (node.type === "CallExpression") this.functions.add(String(node.callee.name));
      for (const part of Object.values(node.type === "CallExpression" ? node.arguments : node)) pending.push(part);
    }
  }

  readonly fail = (reason: string): never => {
    throw new RheokitError(`in the formula ${quote(this.text)}: ${reason}`);
  };
}
