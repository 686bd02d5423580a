/** What a hand can do to the picture. Positions are in pixels of the canvas. */
export interface Moves {
  /** With `isPlain`, it is one finger or the main button alone. */
  drag(dx: number, dy: number, isPlain: boolean): void;
  zoom(factor: number, x: number, y: number): void;
  point(x: number, y: number): void;
  reset(): void;
}

/** The mouse, a pen or fingers. Two fingers move and enlarge at once. */
export function listenToGestures(canvas: HTMLCanvasElement, moves: Moves): void {
  const down = new Map<number, { x: number; y: number }>();
  const placeOf = ({ offsetX, offsetY }: MouseEvent): { x: number; y: number } => ({ x: offsetX, y: offsetY });
  canvas.addEventListener("pointerdown", (event) => {
    down.set(event.pointerId, placeOf(event));
    if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
  });
  for (const end of ["pointerup", "pointercancel"] as const)
    canvas.addEventListener(end, ({ pointerId }) => down.delete(pointerId));
  canvas.addEventListener("pointermove", (event) => {
    const [from, to] = [down.get(event.pointerId), placeOf(event)];
    if (!from) return moves.point(to.x, to.y);
    down.set(event.pointerId, to);
    const [, other] = [...down].find(([id]) => id !== event.pointerId) ?? [];
    if (!other) return moves.drag(to.x - from.x, to.y - from.y, !event.shiftKey && event.buttons <= 1);
    const [before, after] = [from, to].map(({ x, y }) => Math.hypot(x - other.x, y - other.y) || 1);
    moves.drag((to.x - from.x) / 2, (to.y - from.y) / 2, false);
    moves.zoom(after / before, (to.x + other.x) / 2, (to.y + other.y) / 2);
  });
  canvas.addEventListener("click", ({ offsetX, offsetY }) => moves.point(offsetX, offsetY));
  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      moves.zoom(Math.exp(-0.0015 * event.deltaY), event.offsetX, event.offsetY);
    },
    { passive: false },
  );
  canvas.addEventListener("dblclick", () => moves.reset());
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
}
