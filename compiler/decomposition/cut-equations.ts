import { times, weightedSum } from '../../runtime/evaluator/current-check.js';
import type { Phasor } from '../../schemas/decomposition.js';
import type { Setting } from '../../schemas/program.js';
import type { Parts } from '../circuit/circuit.js';
import type { AcSweep, Analysis } from '../engines/engine.js';
import { rowLayout } from '../engines/layout.js';
import { GOOD } from '../bench/bench.js';
import { openSimulator } from '../simulation/open-simulator.js';
import type { SimulatorOptions } from '../simulation/simulator.js';
import { biasAt } from '../stimuli/stimulus-kind.js';
import type { Workbench } from '../workbench.js';
import type { DecompositionPlan } from './bind-decomposition.js';
import { probeCircuit, type ProbedCircuit } from './probed-circuit.js';

/** One good part under one setting. A tone's figures are for a source of 1 V or 1 A. */
export interface CutEquations {
  voltages: Phasor[];
  /** For each cut, the weights of its current law on the voltages, and last the sources' term. */
  rows: Phasor[][];
  /** For each cut, the size of the largest current that crosses it. */
  currents: number[];
}

/** The small-signal analysis of a DC step runs at this frequency. */
const NEARLY_DC = 1e-9;

/**
 * By setting and then by part; undefined where the simulation failed. The voltages that an
 * injection at each cut gives form an impedance matrix, and row n of its inverse is the current law
 * at cut n with all that lies between the cuts eliminated. Any engine can give that.
 */
export async function findCutEquations(
  work: Workbench,
  settings: readonly Setting[],
  parts: Parts,
  options: SimulatorOptions,
): Promise<(CutEquations | undefined)[][]> {
  const { project, bench } = work;
  const plan = project.decomposition!;
  const probed = probeCircuit(project.circuit, plan);
  const probes = [
    ...plan.cuts.map(({ node }) => ({ plus: node, minus: 0 })),
    ...probed.ammeters.flat().map((source) => ({ source })),
  ];
  const local = { engine: bench.simulator.engine, cluster: undefined, onProgress: undefined };
  const simulator = await openSimulator(probed.circuit, project.variation.knobs, {
    ...options,
    ...local,
  });
  try {
    const invert = await loadInverter();
    const equations: (CutEquations | undefined)[][] = [];
    for (const setting of settings) {
      const analyses = analysesOf(setting, probed, work);
      const { values } = await simulator.run({ faults: GOOD, parts, analyses, probes });
      const { offsets, width } = rowLayout(analyses, probes.length);
      const responsesOf = (part: number): Phasor[][] =>
        analyses.map(({ kind }, a) => {
          const at = part * width + offsets[a];
          return probes.map((_, p): Phasor =>
            kind === 'op' ? [values[at + p], 0] : [values[at + 2 * p], values[at + 2 * p + 1]],
          );
        });
      equations.push(
        Array.from({ length: parts.count }, (_, part) =>
          equationsOf(responsesOf(part), plan, probed, invert),
        ),
      );
    }
    return equations;
  } finally {
    await simulator.close();
  }
}

/** The stimulus, and then each injection. */
function analysesOf(setting: Setting, probed: ProbedCircuit, { bench }: Workbench): Analysis[] {
  const { stimulus, conditions } = setting;
  const drive = bench.drive(stimulus.source, conditions);
  const [level, frequency] =
    stimulus.kind === 'sine'
      ? [stimulus.offset, stimulus.frequency]
      : [(stimulus as { level: number }).level, NEARLY_DC];
  const bias = biasAt(drive, level);
  const tone = (source: number): AcSweep => ({
    kind: 'ac',
    bias,
    source,
    frequencies: [frequency],
  });
  return [
    stimulus.kind === 'sine' ? tone(drive.source) : { kind: 'op', bias },
    ...probed.injectors.map(tone),
  ];
}

type Inverter = (columns: Phasor[][]) => Phasor[][] | undefined;

function equationsOf(
  [driven, ...injected]: Phasor[][],
  { cuts }: DecompositionPlan,
  { ammeters }: ProbedCircuit,
  invert: Inverter,
): CutEquations | undefined {
  const voltages = driven.slice(0, cuts.length);
  const admittances = invert(injected.map((column) => column.slice(0, cuts.length)));
  const rows = admittances?.map((row, n) => {
    // Cuts with no subnetwork in common have only rounding errors between them.
    const weights = row.map((weight, k): Phasor =>
      cuts[k].subnetworks.some((each) => cuts[n].subnetworks.includes(each)) ? weight : [0, 0],
    );
    return [...weights, times([-1, 0], weightedSum(weights, voltages))];
  });
  if (!rows?.flat(2).every(Number.isFinite)) return undefined;
  const sizes = driven.slice(cuts.length).map((current) => Math.hypot(...current));
  const currents = ammeters.map(({ length }) => Math.max(0, ...sizes.splice(0, length)));
  return { voltages, rows, currents };
}

/** Each row of the inverse comes with a scale of its own, which a current law does not mind. */
async function loadInverter(): Promise<Inverter> {
  const { LuDecomposition, Matrix } = await import('ml-matrix');
  return (columns) => {
    const size = columns.length;
    const real = new Matrix(2 * size, 2 * size);
    columns.forEach((column, k) => {
      const scale = 1 / Math.hypot(...column.flat());
      column.forEach(([re, im], n) => {
        real.set(n, k, re * scale).set(n + size, k + size, re * scale);
        real.set(n + size, k, im * scale).set(n, k + size, -im * scale);
      });
    });
    const factors = new LuDecomposition(real);
    if (factors.isSingular()) return undefined;
    const inverse = factors.solve(Matrix.eye(2 * size, size));
    return columns.map((_, n) =>
      columns.map((_, k): Phasor => [inverse.get(n, k), inverse.get(n + size, k)]),
    );
  };
}
