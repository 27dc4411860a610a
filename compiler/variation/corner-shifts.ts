import { isDeepStrictEqual } from 'node:util';
import { fail } from '../../runtime/problems.js';
import type { Place } from '../../schemas/problem.js';
import type { Draft, DraftDevice, DraftModel } from '../netlist/draft.js';
import { writeFormula } from '../netlist/expression/formula.js';
import { OPERATIONS } from '../netlist/expression/operations.js';
import { add, foldTerm, multiply, subtract, type Term } from '../netlist/expression/term.js';
import { defaultOfModel } from './defaults.js';
import { differenceInStructure } from './structure.js';

/** How far a corner moves each number of a device and of its model. A formula moves by a formula. */
export type Shifts = { value: Term; own: Map<string, Term>; model: Map<string, Term> }[];

type Refuse = (cause: string) => never;

/** Whole numbers that pick equations: there is nothing between two of them. */
const SELECTORS = /^(level|binunit|\w*mod)$/;
const BIN_EDGES = /^[lw](min|max)$/;

export function shiftsBetween(typical: Draft, corner: Draft, name: string, place: Place): Shifts {
  const refuse: Refuse = (cause) => {
    const message = `corner ${name} ${cause}, so no die lies between it and the netlist's section`;
    return fail('corner-structure', message, place, 'Give tolerances on the models instead.');
  };
  const changed = differenceInStructure(typical.devices, corner.devices);
  if (changed) refuse(`adds, removes or rewires ${changed.name}`);
  if (!isDeepStrictEqual(typical.options, corner.options)) refuse('sets other options');
  const models = new Map<DraftModel, { other: DraftModel; shifts: Map<string, Term> }>();
  return typical.devices.map((device, index) => {
    const other = corner.devices[index];
    if (device.model && other.model && !models.has(device.model)) {
      const shifts = modelShifts(device.model, other.model, refuse);
      models.set(device.model, { other: other.model, shifts });
    }
    const model = device.model && models.get(device.model);
    if (model?.other !== other.model) refuse(`gives ${device.name} another model`);
    return {
      value: valueShift(device, other),
      own: parameterShifts(device, other, refuse),
      model: model?.shifts ?? new Map(),
    };
  });
}

function valueShift({ value = 0, place }: DraftDevice, other: DraftDevice): Term {
  const theirs = other.value ?? 0;
  const same = isDeepStrictEqual(writeFormula(value, place), writeFormula(theirs, place));
  return same ? 0 : subtract(theirs, value);
}

function modelShifts(ours: DraftModel, theirs: DraftModel, refuse: Refuse): Map<string, Term> {
  const kindOf = ({ type, flags, texts }: DraftModel): unknown => [type, flags, texts];
  if (!isDeepStrictEqual(kindOf(ours), kindOf(theirs))) refuse(`changes the type of ${ours.name}`);
  const shifts = parameterShifts(ours, theirs, refuse);
  for (const name of shifts.keys()) {
    if (SELECTORS.test(name)) refuse(`changes the ${name} of ${ours.name}`);
    if (BIN_EDGES.test(name)) shifts.delete(name);
  }
  return shifts;
}

function parameterShifts(
  ours: DraftDevice | DraftModel,
  theirs: DraftDevice | DraftModel,
  refuse: Refuse,
): Map<string, Term> {
  const shifts = new Map<string, Term>();
  for (const name of new Set([...ours.parameters.keys(), ...theirs.parameters.keys()])) {
    const [from, to] = [valueOf(ours, name), valueOf(theirs, name)];
    if (from === undefined || to === undefined) {
      refuse(`and that section do not both set the ${name} of ${ours.name}`);
    }
    if (from !== to) shifts.set(name, subtract(to, from));
  }
  return shifts;
}

function valueOf(owner: DraftDevice | DraftModel, name: string): Term | undefined {
  const { parameters } = owner;
  if (parameters.has(name)) return parameters.get(name);
  if ('type' in owner) return defaultOfModel(owner.type, parameters, name);
  return name === 'm' ? 1 : undefined;
}

/** Moves the draft `weight` of the way to a corner. */
export function applyShifts(draft: Draft, shifts: Shifts, weight: Term): void {
  const moved = new Set<DraftDevice | DraftModel>();
  const move = (owner: DraftDevice | DraftModel | undefined, by: Map<string, Term>): void => {
    if (!owner || moved.has(owner)) return;
    moved.add(owner);
    for (const [name, shift] of by) {
      owner.parameters.set(name, add(valueOf(owner, name)!, multiply(shift, weight)));
    }
  };
  shifts.forEach(({ value, own, model }, index) => {
    const device = draft.devices[index];
    if (value !== 0) device.value = add(device.value!, multiply(value, weight));
    move(device, own);
    move(device.model, model);
  });
}

/** The shifts as numbers by a key, which tell which way a corner points. */
export function directionOf(shifts: Shifts): Map<string, number> {
  const direction = new Map<string, number>();
  const seen = new Set<Map<string, Term>>();
  shifts.forEach(({ value, own, model }, index) => {
    for (const [name, shift] of [['', value] as const, ...own, ...(seen.has(model) ? [] : model)]) {
      const sample = sampleOf(shift);
      if (sample !== 0 && Number.isFinite(sample)) direction.set(`${index} ${name}`, sample);
    }
    seen.add(model);
  });
  return direction;
}

/** A formula's value with every voltage, current and state at 1. */
function sampleOf(root: Term): number {
  return foldTerm<number>(root, (term, [a, b = 0, c = 0]) => {
    if (typeof term === 'number') return term;
    return term.kind === 'operation' ? OPERATIONS[term.operation].apply(a, b, c) : 1;
  });
}
