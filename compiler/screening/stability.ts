import type { Edit } from '../circuit/edit.js';
import type { Complex } from '../stimuli/small-signal.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import type { Workbench } from '../workbench.js';

/** Growth this slow, in nepers a second or against the pole's own frequency, is rounding. */
const LEAST_GROWTH = { absolute: 1e-6, relative: 1e-9 };

/** Each fault's rightmost pole on the nominal part. NaN for a circuit that is not linear. */
export async function findRightmostPoles(
  { bench, poles }: Workbench,
  faults: Edit[][],
): Promise<Complex[]> {
  if (!poles) return faults.map(() => ({ re: NaN, im: NaN }));
  const { values } = await poles.run({
    faults,
    parts: bench.exactly().parts,
    analyses: [{ kind: 'poles', bias: { levels: [] } }],
    probes: [],
  });
  return faults.map((_, fault) => ({ re: values[2 * fault], im: values[2 * fault + 1] }));
}

export function isUnstable({ re, im }: Complex): boolean {
  return re > Math.max(LEAST_GROWTH.absolute, LEAST_GROWTH.relative * Math.abs(im));
}

/** An unstable circuit has no steady state. */
export function fidelityFor(pole: Complex): Fidelity {
  return isUnstable(pole) ? 'timed' : 'steady';
}
