import { roundToDigits } from '../../runtime/text/format.js';
import { suggestName } from '../../runtime/text/suggest.js';
import type { FaultRule } from '../../schemas/spec/faults.js';
import type { Spec } from '../../schemas/spec/spec.js';
import type { Edit } from '../circuit/edit.js';
import type { Binding } from '../project/binding.js';
import type { InputFiles } from '../project/input-files.js';
import type { Fault } from '../project/project.js';
import { patternMatcher } from '../spec/patterns.js';
import { checkFaultCount, type Defect, type FaultKind } from './fault-kind.js';
import { bridge } from './kinds/bridge.js';
import { deviation } from './kinds/deviation.js';
import { open } from './kinds/open.js';
import { short } from './kinds/short.js';
import { stuck } from './kinds/stuck.js';
import { transistor } from './kinds/transistor.js';

const FAULT_KINDS: { [K in FaultRule['kind']]: FaultKind<Extract<FaultRule, { kind: K }>> } = {
  deviation,
  open,
  short,
  transistor,
  bridge,
  stuck,
};

const SQUARE_MICROMETRES = 1e12;

type Weighed = Defect & { kind: string; weight: number };

/** The faults of a spec, in the order of its rules. Where two rules give one, the later holds. */
export async function listFaults(
  binding: Binding,
  spec: Partial<Spec>,
  inputs: InputFiles,
): Promise<Fault[]> {
  const { values } = binding;
  const variants = new Map<string, Map<string | undefined, Weighed>>();
  for (const rule of spec.faults ?? []) {
    for (const defect of defectsOf(rule, binding)) {
      const identity = defect.identity ?? defect.id;
      const known = variants.get(identity) ?? new Map<string | undefined, Weighed>();
      variants.set(
        identity,
        known.set(defect.variant, {
          ...defect,
          kind: rule.kind,
          weight: weightOf(defect, rule, binding),
        }),
      );
    }
    checkFaultCount(variants.size, values.placeOf(rule));
  }
  const faults = [...variants.values()].flatMap((known) => nameVariants([...known.values()]));
  markEquivalents(faults);
  if (spec.weights !== undefined) {
    const { applyWeights } = await import('./weights-file.js');
    const path = values.path(spec.weights);
    applyWeights(faults, inputs.read(path, values.placeOf(spec, 'weights')), path, values);
  }
  if (faults.length > 0 && faults.every(({ excluded, weight }) => excluded || weight === 0)) {
    values.refuse(
      'no-faults',
      'every fault is excluded or weighs nothing',
      values.placeOf(spec, 'faults'),
    );
  }
  return faults;
}

function defectsOf(rule: FaultRule, binding: Binding): Defect[] {
  const { values } = binding;
  const problemsBefore = values.problems.length;
  const all = FAULT_KINDS[rule.kind](rule as never, binding);
  if (values.problems.length > problemsBefore) return all;
  const defects = withoutExceptions(all, rule, binding);
  if (defects.length === 0)
    values.refuse('no-match', 'this rule gives no fault', values.placeOf(rule));
  return defects;
}

function withoutExceptions(
  defects: Defect[],
  rule: FaultRule,
  { values, names }: Binding,
): Defect[] {
  const index = rule.kind === 'bridge' || rule.kind === 'stuck' ? names.nodes : names.sites;
  const tests = values.items(rule, 'except').map(({ value, place }) => {
    const named = new Set(index.matching(value).map((item) => index.names[item]));
    const matchesId = value.includes(':') ? patternMatcher(value) : () => false;
    const excepts = ({ id, site, nodes = [] }: Defect): boolean =>
      (site ? named.has(site.name) : nodes.some((node) => named.has(node))) || matchesId(id);
    if (named.size === 0 && !defects.some(excepts)) {
      const hint = suggestName(value.slice(0, 100), [
        ...index.names,
        ...defects.map(({ id }) => id),
      ]);
      values.refuse('no-match', `"${value}" matches nothing that could be left out`, place, hint);
    }
    return excepts;
  });
  return defects.filter((defect) => !tests.some((excepts) => excepts(defect)));
}

function weightOf({ site }: Defect, rule: FaultRule, { values }: Binding): number {
  const { weight = 1 } = rule;
  if (typeof weight === 'number') return weight;
  if (site?.area) {
    const area = site.area * site.multiplier * SQUARE_MICROMETRES;
    return roundToDigits(area * (weight === 'area' ? 1 : weight.area), 12);
  }
  const message = `the netlist gives ${site?.name ?? 'a node'} no size, so it has no weight by area`;
  values.refuse(
    'no-area',
    message,
    values.placeOf(rule, 'weight'),
    'Give it a rule of its own, with a number.',
  );
  return 1;
}

function nameVariants(variants: Weighed[]): Fault[] {
  const { id } = variants[0];
  return variants.map(({ variant, kind, site, weight, edits, excluded }) => ({
    id: variants.length > 1 ? `${id}@${variant}` : id,
    kind,
    ...(site && { site: site.name }),
    weight,
    edits,
    ...(excluded && { excluded }),
  }));
}

function markEquivalents(faults: Fault[]): void {
  const firsts = new Map<string, string>();
  for (const fault of faults.filter(({ excluded }) => !excluded)) {
    const key = JSON.stringify(fault.edits.map(canonical));
    const first = firsts.get(key);
    if (first === undefined) firsts.set(key, fault.id);
    else fault.sameAs = first;
  }
}

function canonical(edit: Edit): Edit {
  if (edit.kind !== 'connect') return edit;
  return { ...edit, nodes: [Math.min(...edit.nodes), Math.max(...edit.nodes)] };
}
