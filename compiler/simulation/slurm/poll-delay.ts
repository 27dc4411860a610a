/** Quick while things happen, and gentle on the file server while they do not. */
export function pollDelay(quietMs: number): number {
  return Math.min(500, 2 + quietMs / 8);
}
