import { fail, warning } from '../../runtime/problems.js';
import { formatQuantity, roundToDigits } from '../../runtime/text/format.js';
import type { DecompositionResult } from '../../schemas/dc-methods.js';
import type { Decomposition } from '../../schemas/decomposition.js';
import type { CandidateStep } from '../candidates/candidate.js';
import { measurement } from '../measurements/measurements.js';
import type { Draft, DraftStep } from '../program/draft.js';
import type { DetectionTable } from '../screening/detection-table.js';
import { SEARCH } from '../screening/fill-table.js';
import type { SimulatorOptions } from '../simulation/simulator.js';
import type { Workbench } from '../workbench.js';
import { type CheckedStep, chooseSteps } from './choose-steps.js';
import { checkAt } from './current-checks.js';
import { findCutEquations } from './cut-equations.js';
import { listCutSteps } from './cut-steps.js';

export interface PlannedDecomposition {
  /** With the steps that read the accessible nodes, and the checks. */
  draft: Draft;
  steps: string[];
  cuts: DecompositionResult['cuts'];
}

/** Good parts that give each check's window. */
const PARTS = { cheap: 200, costly: 64 };
/** What a meter or a scope's probe loads a node with. */
const PROBE_OHMS = 10e6;

/** Adds the diagnostic steps and the current checks that locate a reject's faulty subnetworks. */
export async function planDecomposition(
  work: Workbench,
  table: DetectionTable,
  candidates: readonly CandidateStep[],
  draft: Draft,
  options: SimulatorOptions,
): Promise<PlannedDecomposition | undefined> {
  if (!work.project.decomposition) return undefined;
  const offered = await checkSteps(work, await listCutSteps(work, candidates), options);
  const { chosen, subnetworks } = await chooseSteps(work, offered, table);
  const { cuts } = work.project.decomposition;
  const decomposition: Decomposition = {
    subnetworks,
    cuts: cuts.map(({ node }, cut) => ({
      node: work.project.circuit.nodes[node].name,
      checks: chosen.map(({ step, checks }) => {
        const { reads, ...check } = checks[cut];
        const voltages = reads.map((each) =>
          step.tests.filter(({ signal }) => signal === cuts[each].signal).map(({ name }) => name),
        );
        return { voltages, ...check };
      }),
    })),
  };
  return {
    draft: { ...draft, steps: [...draft.steps, ...chosen.map(draftStep)], decomposition },
    steps: chosen.map(({ step }) => step.id),
    cuts: cuts.map((_, cut) => describeCut(work, chosen, cut)),
  };
}

async function checkSteps(
  work: Workbench,
  steps: CandidateStep[],
  options: SimulatorOptions,
): Promise<CheckedStep[]> {
  const { project, bench, effort } = work;
  const { cuts, place } = project.decomposition!;
  const count = project.variation.knobs.length === 0 ? 0 : PARTS[effort.cheap ? 'cheap' : 'costly'];
  const drawn = [bench.exactly(), bench.sample(SEARCH, 0, count, 'none')];
  const values = Float64Array.from(drawn.flatMap(({ parts }) => [...parts.values]));
  const settings = steps.map(({ setting }) => setting);
  const equations = await findCutEquations(work, settings, { count: count + 1, values }, options);
  const checked = steps.flatMap((step, s) => {
    const [nominal] = equations[s];
    const solved = equations[s].filter((each) => each !== undefined);
    if (!nominal || 2 * solved.length <= count) return [];
    const checks = cuts.map((_, cut) => checkAt(cut, solved, step.setting.stimulus, work));
    return { step, nominal, checks };
  });
  if (checked.length > 0) return checked;
  const message = "the currents at the cuts do not follow from the nodes' voltages";
  const hint = 'Of two nodes that a source or, at DC, an inductor joins, list only one.';
  return fail('no-cut-equations', message, place, hint);
}

/** Its tests have no limits: their values only enter the checks. */
function draftStep({ step }: CheckedStep): DraftStep {
  const tests = step.tests.map(({ name, signal, measure, feature: { unit, wrap } }) => {
    const bin = step.plan.bin ?? measurement(measure).bin;
    return { name, signal, measure, low: null, high: null, unit, bin, wrap };
  });
  return { step, diagnostic: true, tests };
}

function describeCut(
  { project, warn }: Workbench,
  chosen: readonly CheckedStep[],
  cut: number,
): DecompositionResult['cuts'][number] {
  const { cuts, subnetworks, place } = project.decomposition!;
  const node = project.circuit.nodes[cuts[cut].node].name;
  const names = cuts[cut].subnetworks.map((each) => subnetworks[each].name);
  const currents = chosen.map(({ step: { setting }, nominal }) => {
    const scale = setting.stimulus.kind === 'sine' ? setting.stimulus.amplitude : 1;
    return scale * nominal.currents[cut];
  });
  const current = roundToDigits(Math.max(...currents), 4);
  const tooSmall =
    names.length > 1 &&
    chosen.every(
      ({ nominal }) => nominal.currents[cut] <= Math.hypot(...nominal.voltages[cut]) / PROBE_OHMS,
    );
  if (tooSmall) {
    const message = `the currents at ${node} are too small to tell ${names.join(' from ')}: ${formatQuantity(current, 'A', 2)} cross the cut, less than a 10 Mohm probe draws`;
    const hint = 'A cut at MOS gates checks only what drives them. Cut where current flows.';
    warn(warning('currents-too-small', message, place, hint));
  }
  return { node, subnetworks: names, current, tooSmall };
}
