import { basename, extname } from 'node:path';
import { AtecError, throwIfErrors } from '../../runtime/problems.js';
import type { Problem } from '../../schemas/problem.js';
import type { CircuitSpec, Spec } from '../../schemas/spec/spec.js';
import { bindDcDictionary } from '../dc-dictionary/bind-dictionary.js';
import { bindDecomposition } from '../decomposition/bind-decomposition.js';
import { listFaults } from '../faults/list-faults.js';
import type { Netlist } from '../netlist/netlist.js';
import { readNetlist } from '../netlist/read-netlist.js';
import { readSpec } from '../spec/read-spec.js';
import { inFileOrder } from '../spec/read-yaml.js';
import { SpecValues } from '../spec/spec-values.js';
import { buildVariation } from '../variation/build-variation.js';
import { bindConditions } from './bind-conditions.js';
import { bindLimits } from './bind-limits.js';
import { bindBinning, bindTargets } from './bind-outputs.js';
import { bindPerformances } from './bind-performances.js';
import { connectTester } from './bind-sources.js';
import { bindStimuli } from './bind-stimuli.js';
import { bindTester } from './bind-tester.js';
import { bindProcess, bindTolerances } from './bind-tolerances.js';
import { startBinding } from './binding.js';
import { InputFiles } from './input-files.js';
import { type Decision, DEFAULT_LIMITS, type Project } from './project.js';

type Settings = Pick<
  Project,
  'name' | 'seed' | 'tester' | 'decision' | 'sampling' | 'binning' | 'targets' | 'station'
>;
type Bound = Omit<Project, keyof Settings | 'inputs' | 'warnings'>;

/** Reads a spec and its netlist, and binds the two. It throws every error that it can find. */
export async function loadProject(from: string | InputFiles): Promise<Project> {
  const inputs = typeof from === 'string' ? InputFiles.onDisk(from) : from;
  const { specPath } = inputs;
  const { spec, placeOf, problems } = readSpec(inputs.read(specPath), specPath);
  const values = new SpecValues(specPath, placeOf, problems);
  if (problems.every(({ severity }) => severity !== 'error')) checkPurpose(values, spec);
  const settings = bindSettings(values, spec, inputs);
  const { circuit } = spec;
  const netlist =
    circuit && (await collecting(problems, () => readCircuit(values, circuit, inputs)));
  const bound = netlist && (await bindToNetlist(values, spec, netlist, settings));
  const found = inFileOrder(problems, specPath);
  throwIfErrors(found);
  return { ...settings, ...(bound as Bound), inputs, warnings: found };
}

function checkPurpose(values: SpecValues, spec: Partial<Spec>): void {
  const hasWork = spec.faults?.length || Object.keys(spec.performances ?? {}).length;
  if (hasWork || spec.decision?.goal === 'grade') return;
  const hint = 'Add "faults" or "performances", or set the goal to grade.';
  values.refuse('missing-key', 'the spec has nothing to test for', values.placeOf(spec), hint);
}

function bindSettings(values: SpecValues, spec: Partial<Spec>, inputs: InputFiles): Settings {
  const { specPath } = inputs;
  const { station } = spec;
  return {
    name: spec.name ?? basename(specPath, extname(specPath)),
    seed: spec.seed ?? 1,
    tester: bindTester(values, spec.tester),
    decision: bindDecision(values, spec),
    sampling: spec.sampling ?? {},
    binning: bindBinning(values, spec),
    targets: bindTargets(values, spec, inputs),
    ...(station && {
      station: { path: values.path(station), place: values.placeOf(spec, 'station') },
    }),
  };
}

function bindDecision(values: SpecValues, { decision = {} }: Partial<Spec>): Decision {
  const limits = decision.limits && bindLimits(values, decision.limits);
  return {
    goal: 'detect',
    diagnoseBy: 'fault',
    ...decision,
    limits: limits ?? DEFAULT_LIMITS,
  };
}

function readCircuit(values: SpecValues, spec: CircuitSpec, inputs: InputFiles): Netlist {
  const written = spec.params ?? {};
  const params = Object.keys(written).map((name) => [name, values.number(written, name) || 0]);
  const netlist = readNetlist(values.path(spec.netlist), inputs, {
    dialect: spec.dialect,
    wantedAt: values.placeOf(spec, 'netlist'),
    params: Object.fromEntries(params),
    wrappers: [spec.wrappers ?? []].flat(),
  });
  values.problems.push(...netlist.warnings);
  return netlist;
}

async function bindToNetlist(
  values: SpecValues,
  spec: Partial<Spec>,
  netlist: Netlist,
  { tester }: Settings,
): Promise<Bound | undefined> {
  const binding = startBinding(values, netlist.circuit, netlist.sites);
  const { sites, sources, signals } = binding;
  const conditions = bindConditions(binding, spec);
  const stimuli = bindStimuli(binding, spec, conditions, tester);
  const performances = bindPerformances(binding, spec.performances ?? {}, conditions);
  const methods = {
    dcDictionary: bindDcDictionary(binding, spec, stimuli),
    decomposition: bindDecomposition(binding, spec, tester),
  };
  const faults = await collecting(values.problems, () =>
    listFaults(binding, spec, netlist.origin.inputs),
  );
  const rules = bindTolerances(binding, netlist, spec.tolerances ?? []);
  const varied = await collecting(values.problems, () =>
    buildVariation(netlist, rules, bindProcess(values, spec.process)),
  );
  if (!faults || !varied) return undefined;
  const { circuit: own, warnings, ...variation } = varied;
  values.problems.push(...warnings);
  const circuit = connectTester(own, sources, tester.sourceResistance);
  return { circuit, sites, sources, signals, variation, faults, stimuli, performances, ...methods };
}

/** Adds a stage's errors to the others, in place of stopping at them. */
async function collecting<T>(
  problems: Problem[],
  stage: () => T | Promise<T>,
): Promise<T | undefined> {
  try {
    return await stage();
  } catch (cause) {
    if (!(cause instanceof AtecError)) throw cause;
    problems.push(...cause.problems);
    return undefined;
  }
}
