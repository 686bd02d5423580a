/** `fraction` runs from 0 to 1, and is NaN when the total is not known. */
export type ProgressListener = (task: string, fraction: number) => void;

let listener: ProgressListener | undefined;

export function listenToProgress(newListener: ProgressListener): void {
  listener = newListener;
}

export function reportProgress(task: string, fraction: number): void {
  listener?.(task, fraction);
}

/** For the body of a long loop: reports now and then. */
export function reportStep(task: string, done: number, total: number): void {
  if ((done & 0x3fff) === 0) listener?.(task, done / total);
}
