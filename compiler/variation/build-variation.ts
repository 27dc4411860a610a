import { fail, warning } from '../../runtime/problems.js';
import type { Place, Problem } from '../../schemas/problem.js';
import type { Circuit, Knob } from '../circuit/circuit.js';
import { type Draft, type DraftDevice, newWire } from '../netlist/draft.js';
import { elaborate } from '../netlist/elaborate.js';
import { add, divide, isLive, multiply, nominalOf, subtract } from '../netlist/expression/term.js';
import { type Term, varies, voltageTerm } from '../netlist/expression/term.js';
import type { Netlist } from '../netlist/netlist.js';
import { modelsOf, settleCircuit } from '../netlist/settle.js';
import { spreadByCorners } from './corners.js';
import { keepPositive } from './positive.js';
import { Statistics } from './statistics.js';
import { compileSteps, inOrder } from './steps.js';
import { differenceInStructure } from './structure.js';
import { refuseIdle, Tolerances } from './tolerances.js';
import { VariableList } from './variable-list.js';
import type { ProcessSpread, ToleranceRule, Variation } from './variation.js';

export interface BuiltVariation extends Variation {
  /**
   * The circuit that the knobs belong to: the netlist's, with the same devices and nodes at the
   * same indices, plus the defaults that vary and the hidden sources that formulas read.
   */
  circuit: Circuit;
  warnings: Problem[];
}

/** Reads the netlist again with its random variables left open, and sees what follows them. */
export function buildVariation(
  netlist: Netlist,
  rules: ToleranceRule[],
  process?: ProcessSpread,
): BuiltVariation {
  if (rules.length === 0 && !process) {
    return {
      knobs: [],
      variables: [],
      steps: [],
      slots: [],
      circuit: netlist.circuit,
      warnings: [],
    };
  }
  const variables = new VariableList();
  const tolerances = new Tolerances(netlist, rules, variables);
  const statistics = new Statistics(netlist.sites, variables, process);
  const { parameter, model } = tolerances;
  const elaboration = elaborate(netlist.origin, { parameter, model, draw: statistics.draw });
  const { draft } = elaboration.context;
  const changed = differenceInStructure(netlist.circuit.devices, draft.devices);
  if (changed) {
    const message = `${changed.name} is another kind of device in the nominal part than in the rest`;
    fail('cannot-vary', message, changed.place, 'Give what varies a nominal value other than 0.');
  }
  const warnings = process?.corners?.length
    ? spreadByCorners(netlist, elaboration, process, variables)
    : [];
  tolerances.finish(draft);
  warnings.push(...waveformWarnings(draft));
  const circuit = settleCircuit(netlist.circuit.title, draft, hiddenSources(draft));
  const found = findKnobs(draft);
  const used = inOrder(found.map(({ term }) => term));
  for (const rule of rules) {
    const isIdle = rule.by !== 0 && !tolerances.drawsOf(rule).some((draw) => used.has(draw));
    if (isIdle) refuseIdle(tolerances.nameOf(rule), rule);
  }
  const entries = variables.entries.filter(({ term }) => used.has(term));
  if (process?.statistics && !statistics.draws.some((draw) => used.has(draw))) {
    refuseIdleStatistics(netlist, process.place);
  }
  const terms = keepPositive(found, circuit, entries, warnings);
  return {
    knobs: found.map(({ knob }) => knob),
    variables: entries.map(({ variable }) => variable),
    ...compileSteps(
      terms,
      entries.map(({ term }) => term),
    ),
    circuit,
    warnings,
  };
}

function findKnobs(draft: Draft): { knob: Knob; term: Term }[] {
  const found: { knob: Knob; term: Term }[] = [];
  draft.devices.forEach(({ value = 0, parameters }, device) => {
    for (const [parameter, term] of [['value', value] as const, ...parameters]) {
      if (varies(term) && !isLive(term)) found.push({ knob: { device, parameter }, term });
    }
  });
  modelsOf(draft).forEach(({ parameters }, model) => {
    for (const [parameter, term] of parameters) {
      if (varies(term)) found.push({ knob: { model, parameter }, term });
    }
  });
  return found;
}

/**
 * A formula has no knob of its own, so it reads each number that varies from a hidden source. The
 * source holds the relative change, so a solver that starts from 0 V starts from the nominal.
 */
function hiddenSources(draft: Draft): (term: Term, device: DraftDevice) => Term {
  const known = new Map<Term, Term>();
  return (term, { name, place }) => {
    if (known.has(term)) return known.get(term)!;
    const nominal = nominalOf(term);
    const unit = Math.abs(nominal) || 1;
    const source = `${name}.spread${known.size + 1}`;
    const wire = draft.hiddenNode(source, name.split('.').length);
    const value = divide(subtract(term, nominal), unit);
    draft.addDevice({ name: source, kind: 'V', value, parameters: new Map(), place }, [
      wire,
      newWire(0),
    ]);
    known.set(term, add(nominal, multiply(unit, voltageTerm(wire.node, 0))));
    return known.get(term)!;
  };
}

function waveformWarnings(draft: Draft): Problem[] {
  return draft.devices
    .filter(({ waveform, value = 0 }) => waveform && [value, ...waveform.values].some(varies))
    .map(({ name, place }) =>
      warning('fixed-waveform', `the waveform of ${name} is the same in every part`, place),
    );
}

function refuseIdleStatistics({ params }: Netlist, place: Place): never {
  const switches = params.filter((name) => /^sw_stat|^mc_\w+_switch$|^mm_ok$/.test(name));
  const hint =
    switches.length > 0
      ? `Set ${switches.join(' or ')} to 1, and call the library's statistical section.`
      : "Call the library's statistical section, and turn on its switches.";
  return fail(
    'idle-statistics',
    'no agauss, gauss, aunif, unif or limit reaches the circuit',
    place,
    hint,
  );
}
