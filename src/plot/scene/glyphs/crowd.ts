import type { Vector } from "../../../base/vectors.ts";

/** Points in the cells of a grid, for finding whether any is near. */
export class Crowd {
  private readonly cells = new Map<number, Vector[]>();

  constructor(
    private readonly origin: Vector,
    private readonly size: number,
  ) {}

  private keyOf(point: Vector): number {
    return point.reduce((key, x, c) => key * 1024 + Math.floor((x - (this.origin[c] ?? 0)) / this.size) + 2, 0);
  }

  add(point: Vector): void {
    const key = this.keyOf(point);
    const cell = this.cells.get(key);
    if (cell) cell.push(point);
    else this.cells.set(key, [point]);
  }

  /** `distance` is at most the size of a cell. */
  isNear(point: Vector, distance: number): boolean {
    const key = this.keyOf(point);
    const isClose = (other: Vector): boolean =>
      (other[0] - point[0]) ** 2 + (other[1] - point[1]) ** 2 + (other[2] - point[2]) ** 2 < distance ** 2;
    for (let n = 0; n < 27; n++) {
      if (
        this.cells
          .get(key + ((n % 3) - 1) + 1024 * ((Math.floor(n / 3) % 3) - 1) + 1024 ** 2 * (Math.floor(n / 9) - 1))
          ?.some(isClose)
      )
        return true;
    }
    return false;
  }
}
