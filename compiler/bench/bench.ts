import type { Conditions, Setting } from '../../schemas/program.js';
import type { Parts } from '../circuit/circuit.js';
import type { Edit } from '../circuit/edit.js';
import { LOT_SIZE } from '../effort.js';
import type { Analysis, BatchResult, Bias } from '../engines/engine.js';
import type { BoundSignal, BoundSource, Project } from '../project/project.js';
import type { Block, Campaign, Simulator } from '../simulation/simulator.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import { stimulusKind } from '../stimuli/stimulus-kinds.js';
import { drawParts, nominalPart } from '../variation/parts.js';
import { planAnalyses } from './analysis-plan.js';
import { findNamed } from './binding.js';
import { clipped } from './rails.js';
import { type ErrorModel, errorsByPart } from './reading-errors.js';

/** A setting, and what is read under it. */
export interface Acquisition {
  /** Names the stream of the tester's noise. */
  id: string;
  setting: Setting;
  signals: readonly string[];
  measures: readonly string[];
  fidelity: Fidelity;
  /** Where given, only so many of a capture's samples are needed. */
  until?: number;
}

/** Some numbered parts. Parts drawn for different purposes are independent of each other. */
export interface Sample {
  purpose: string;
  seed: number;
  first: number;
  parts: Parts;
  errors: ErrorModel;
  /** Where given, no other fault and part is simulated or visited. */
  only?: (fault: number, part: number) => boolean;
}

/** One part's observations. The arrays are overwritten by the next part's. */
export interface Observations {
  /** By acquisition, then by its signals. */
  signals: Float64Array[][];
  /** By acquisition: why its simulation failed. Its observations are then NaN. */
  failures: (string | undefined)[];
}

/** `part` counts from the sample's first. */
export type Visitor = (fault: number, part: number, observations: Observations) => void;

/** The good circuit, as a list of faults. */
export const GOOD: Edit[][] = [[]];

/** A simulated tester with a simulated part on it: settings in, the tester's observations out. */
export class Bench {
  constructor(
    readonly project: Project,
    readonly simulator: Simulator,
  ) {}

  source(name: string): BoundSource {
    return findNamed(this.project.sources, name, 'source');
  }

  signal(name: string): BoundSignal {
    return findNamed(this.project.signals, name, 'signal');
  }

  drive(source: string, conditions: Conditions = {}): { source: number; bias: Bias } {
    return { source: this.source(source).device, bias: this.biasUnder(conditions, source) };
  }

  /** The conditions, without the level of a source that is driven. */
  biasUnder(conditions: Conditions, driven?: string): Bias {
    const levels = Object.entries(conditions.levels ?? {})
      .filter(([name]) => name !== driven)
      .map(([name, level]) => ({ source: this.source(name).device, level }));
    const { temperature } = conditions;
    return temperature === undefined ? { levels } : { levels, temperature };
  }

  sample(
    purpose: string,
    first: number,
    count: number,
    errors: ErrorModel,
    seed = this.project.seed,
  ): Sample {
    const parts = drawParts(this.project.variation, seed, purpose, first, count);
    return { purpose, seed, first, parts, errors };
  }

  /** Chosen parts, by default the nominal one, on a perfect tester. */
  exactly(parts = nominalPart(this.project.variation)): Sample {
    return { purpose: 'exact', seed: 0, first: 0, parts, errors: 'none' };
  }

  /** The nominal part as the tester's converter reads it, which is what limits are held against. */
  noiseless(): Sample {
    return { ...this.exactly(), errors: 'converter' };
  }

  /** The engine's own results for the nominal good part. */
  runNominal(analyses: Analysis[], signals: readonly string[]): Promise<BatchResult> {
    const probes = signals.map((name) => this.signal(name).probe);
    return this.simulator.run({ faults: GOOD, parts: this.exactly().parts, analyses, probes });
  }

  /** Visits each fault on each part, in no fixed order. */
  async observe(
    acquisitions: readonly Acquisition[],
    faults: Edit[][],
    sample: Sample,
    visit: Visitor,
  ): Promise<void> {
    const { signals, variation } = this.project;
    const recipes = acquisitions.map(({ setting, fidelity, measures, until }) =>
      stimulusKind(setting.stimulus).recipe(setting, {
        ...this.drive(setting.stimulus.source, setting.conditions),
        fidelity,
        measures,
        until,
      }),
    );
    // Every signal is probed, so that a result in the cache serves whichever tests are chosen.
    const wanted = recipes.flatMap((recipe) => recipe.analyses);
    const plan = planAnalyses(wanted, signals.length, this.simulator.engine === 'linear');

    const channels = acquisitions.map(({ id, setting, signals: names }, a) =>
      names.map((name) => {
        const signal = this.signal(name);
        const { analyses, width, extract } = recipes[a];
        const kind = stimulusKind(setting.stimulus);
        const starts = Int32Array.from(analyses, (each) =>
          plan.startOf(each, signals.indexOf(signal)),
        );
        const stream = { seed: sample.seed, purpose: sample.purpose, step: id, signal: name };
        const errorsOf = errorsByPart(this.project.tester, signal.kind, sample.errors, stream);
        const [trace, observation] = [new Float64Array(width), new Float64Array(width)];
        const read = (values: Float64Array, row: number, part: number): void => {
          extract(values, row, starts, trace);
          for (let i = 0; i < width; i++) trace[i] = clipped(trace[i]);
          kind.observe(setting, trace, errorsOf(sample.first + part), observation);
        };
        return { observation, read };
      }),
    );
    const readers = channels.flat().map(({ read }) => read);
    const needs = recipes.map(({ analyses }) => analyses.map(plan.indexOf));
    const observations: Observations = {
      signals: channels.map((step) => step.map(({ observation }) => observation)),
      failures: [],
    };

    // Without tolerances all parts are one circuit, and differ only in the tester's noise.
    const copies = variation.knobs.length === 0 ? sample.parts.count : 1;
    const parts = copies > 1 ? this.exactly().parts : sample.parts;
    const probes = signals.map(({ probe }) => probe);
    const lotSize =
      faults.length > 1
        ? parts.count
        : this.simulator.engine === 'linear'
          ? LOT_SIZE.cheap
          : LOT_SIZE.costly;
    const { only } = sample;
    const campaignOf = (lot: Parts, index: number): Campaign => ({
      faults,
      parts: lot,
      analyses: plan.analyses,
      probes,
      ...(only && copies === 1 && { only: (fault, part) => only(fault, index * lotSize + part) }),
    });
    const observeLot = (lot: Parts, index: number): Promise<void> =>
      this.simulator.stream(campaignOf(lot, index), (block) => {
        const failuresOf = failuresByRow(block, needs);
        for (let row = 0; row < block.faultCount * block.partCount; row++) {
          const fault = block.firstFault + Math.floor(row / block.partCount);
          observations.failures = failuresOf.get(row) ?? NO_FAILURES;
          for (let copy = 0; copy < copies; copy++) {
            const part = index * lotSize + block.firstPart + (row % block.partCount) + copy;
            if (only && !only(fault, part)) continue;
            for (const read of readers) read(block.values, row * plan.rowWidth, part);
            visit(fault, part, observations);
          }
        }
      });
    await Promise.all(lotsOf(parts, lotSize).map(observeLot));
  }
}

function lotsOf({ count, values }: Parts, size: number): Parts[] {
  const knobs = values.length / count;
  return Array.from({ length: Math.ceil(count / size) }, (_, lot) => ({
    count: Math.min(size, count - lot * size),
    values: values.slice(lot * size * knobs, (lot + 1) * size * knobs),
  }));
}

const NO_FAILURES: (string | undefined)[] = [];

/** For the rows with a failure, each acquisition's reason. `needs` lists each one's analyses. */
function failuresByRow(block: Block, needs: number[][]): Map<number, (string | undefined)[]> {
  const rows = new Map<number, (string | undefined)[]>();
  for (const { fault, part, analysis, reason } of block.failures.toSorted(
    (a, b) => a.analysis - b.analysis,
  )) {
    const row = fault * block.partCount + part;
    const reasons = rows.get(row) ?? [];
    needs.forEach((analyses, a) => {
      if (analyses.includes(analysis)) reasons[a] ??= reason;
    });
    rows.set(row, reasons);
  }
  return rows;
}
