/**
 * A linear model has no supply rails, so an unstable one grows without bound. A real part ends on
 * a rail and fails; it does not break the tester. So we clip every signal, far beyond any test.
 */
const RAIL = 1e6;

export function clipped(value: number): number {
  return value > RAIL ? RAIL : value < -RAIL ? -RAIL : value;
}
