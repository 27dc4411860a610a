import { fail, warning } from '../../runtime/problems.js';
import type { Problem } from '../../schemas/problem.js';
import type { Circuit, Knob } from '../circuit/circuit.js';
import { type Draft, type DraftDevice, newWire } from '../netlist/draft.js';
import { elaborate } from '../netlist/elaborate.js';
import { add, divide, isLive, multiply, nominalOf, subtract } from '../netlist/expression/term.js';
import { inOrder, type Term, varies, voltageTerm } from '../netlist/expression/term.js';
import type { Netlist } from '../netlist/netlist.js';
import { modelsOf, settleCircuit } from '../netlist/settle.js';
import { spreadByCorners } from './corners.js';
import { SignGuard } from './positive.js';
import { Statistics } from './statistics.js';
import { compileSteps } from './steps.js';
import { differenceInStructure } from './structure.js';
import { Tolerances } from './tolerances.js';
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
  const variables = new VariableList();
  const guard = new SignGuard(variables);
  const tolerances = new Tolerances(netlist, rules, variables, guard);
  const statistics = new Statistics(netlist, variables, process);
  const { parameter, model } = tolerances;
  const elaboration = elaborate(netlist.origin, { parameter, model, draw: statistics.draw });
  const { draft } = elaboration.context;
  checkStructure(netlist, draft);
  const warnings = process?.corners?.length
    ? spreadByCorners(netlist, elaboration, process, variables)
    : [];
  tolerances.varyValues(draft);
  const circuit = settleCircuit(netlist.circuit.title, draft, hiddenSources(draft));
  const found = findKnobs(draft);
  const terms = found.map(({ knob, term }) => guard.keepKnob(knob, term, circuit));
  const used = inOrder(terms);
  tolerances.checkEachActs(used);

  const entries = variables.within(used);
  return {
    knobs: found.map(({ knob }) => knob),
    variables: entries.map(({ variable }) => variable),
    ...compileSteps(
      terms,
      entries.map(({ term }) => term),
    ),
    circuit,
    warnings: [
      ...warnings,
      ...waveformWarnings(draft),
      ...statistics.check(used),
      ...guard.warnings,
    ],
  };
}

/** A term that is 0 in the nominal part leaves no device there, and the sites would not match. */
function checkStructure({ circuit }: Netlist, draft: Draft): void {
  const changed = differenceInStructure(circuit.devices, draft.devices);
  if (!changed) return;
  const message = `${changed.name} is another kind of device in the nominal part than in the rest`;
  fail('cannot-vary', message, changed.place, 'Give what varies a nominal value other than 0.');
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
