import { roundToDigits } from '../../runtime/text/format.js';
import type { EnvelopeFormula, Program, Step, Test } from '../../schemas/program.js';

/** Limits lie 3 to 5 sigma out, so an error of this share of the margin adds under 5% to sigma. */
const SHARE_OF_MARGIN = 1 / 16;

/**
 * The RMS error on each sample of a capture that its tests will not notice, or null where they
 * do not say. The bench averages a coarse scope until its quantisation is below this.
 */
export function tolerableError(program: Program, step: Step, signal: string): number | null {
  const margins = program.steps.flatMap((owner) =>
    owner.tests.map((test) => {
      const { formula } = test;
      if (formula?.kind === 'dot') {
        const terms = formula.terms.filter((term) => term.signal === signal);
        if (!terms.some((term) => term.step === step.id)) return Infinity;
        return marginOf(test) / norm(terms.flatMap((term) => term.weights));
      }
      const isOwn = owner === step && test.signal === signal;
      return isOwn && formula?.kind === 'envelope' ? envelopeMargin(formula) : Infinity;
    }),
  );
  const least = Math.min(...margins.filter((margin) => margin > 0));
  return Number.isFinite(least) ? roundToDigits(least * SHARE_OF_MARGIN, 2) : null;
}

function marginOf({ low, high, expected }: Test): number {
  if (low !== null && high !== null) return (high - low) / 2;
  return expected ? Math.abs((low ?? high ?? Infinity) - expected.mean) : Infinity;
}

function envelopeMargin({ low, high, transform }: EnvelopeFormula): number {
  const narrowest = low.reduce<number>(
    (least, bound, i) => Math.min(least, ((high[i] ?? Infinity) - (bound ?? -Infinity)) / 2),
    Infinity,
  );
  if (transform === undefined) return narrowest;
  if (transform.kind === 'difference') return narrowest / (Math.SQRT2 * Math.abs(transform.scale));
  const { reference } = transform;
  return reference ? (narrowest * reference.length) / norm(reference) : Infinity;
}

function norm(values: number[]): number {
  return Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
}
