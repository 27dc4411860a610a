import { fail } from '../../runtime/problems.js';
import type { Stimulus } from '../../schemas/program.js';
import { dc } from './dc.js';
import { prbs } from './prbs.js';
import { pulse } from './pulse.js';
import { sine } from './sine.js';
import type { StimulusKind } from './stimulus-kind.js';
import { sweep } from './sweep.js';

const STIMULUS_KINDS: Partial<Record<Stimulus['kind'], StimulusKind>> = {
  dc,
  sine,
  prbs,
  sweep,
  pulse,
};

export function stimulusKind({ kind }: { kind: Stimulus['kind'] }): StimulusKind {
  return STIMULUS_KINDS[kind] ?? fail('unknown-stimulus', `no stimulus is of the kind "${kind}"`);
}
