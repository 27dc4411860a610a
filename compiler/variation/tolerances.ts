import { fail } from '../../runtime/problems.js';
import { suggestName } from '../../runtime/text/suggest.js';
import type { Site } from '../circuit/site.js';
import type { Draft, DraftDevice } from '../netlist/draft.js';
import type { Hooks } from '../netlist/expression/evaluate.js';
import { add, isLive, multiply, nominalOf, type Term } from '../netlist/expression/term.js';
import type { Netlist } from '../netlist/netlist.js';
import {
  binningTermsOf,
  defaultOfDevice,
  defaultOfModel,
  isIgnored,
  spellingsOf,
} from './defaults.js';
import { TOLERANCE_SIGMAS } from './parts.js';
import type { SignGuard } from './positive.js';
import type { VariableList } from './variable-list.js';
import type { ToleranceRule } from './variation.js';

/** The power of `.options scale` that turns each size into metres. */
const SCALED: Record<string, number | undefined> = { w: 1, l: 1, pd: 1, ps: 1, ad: 2, as: 2 };

const WRAPPER_SIZE = /^(?:[rc]_)?([wl])(?:idth|ength)$/;

/** Puts the spec's tolerances on the numbers that they name, as the netlist is read again. */
export class Tolerances {
  /** By what they are on, then by parameter. Sites go by name, and `.param`s under ''. */
  private readonly onParameters = new Map<string, Map<string, ToleranceRule[]>>();
  private readonly onModels = new Map<string, Map<string, ToleranceRule[]>>();
  private readonly draws = new Map<ToleranceRule, Map<string, Term>>();

  constructor(
    private readonly netlist: Netlist,
    private readonly rules: ToleranceRule[],
    private readonly variables: VariableList,
    private readonly guard: SignGuard,
  ) {
    for (const rule of rules) {
      const { target } = rule;
      const table = target.kind === 'model' ? this.onModels : this.onParameters;
      const owner =
        target.kind === 'model' ? target.model.toLowerCase() : (this.siteOf(rule)?.name ?? '');
      const byParameter = table.get(owner) ?? new Map<string, ToleranceRule[]>();
      const parameter = parameterOf(rule);
      table.set(owner, byParameter.set(parameter, [...(byParameter.get(parameter) ?? []), rule]));
    }
  }

  readonly parameter: Hooks['parameter'] = (owner, name, term) => {
    const byParameter = this.onParameters.get(owner);
    if (owner === '') return this.vary(term, byParameter?.get(name) ?? []);
    const rules = byParameter?.get(name) ?? byParameter?.get(WRAPPER_SIZE.exec(name)?.[1] ?? '');
    // A wrapper's r_width may default to its w, which has had the tolerance already.
    const isDue =
      rules && name !== 'value' && (byParameter!.has(name) || !this.draws.has(rules[0]));
    return isDue ? this.vary(term, rules) : term;
  };

  readonly model: Hooks['model'] = (name, subcircuit, type, parameters) => {
    for (const [wanted, rules] of this.onModels.get(name.toLowerCase()) ?? []) {
      const key = spellingsOf(wanted).find((spelling) => parameters.has(spelling)) ?? wanted;
      const term = parameters.get(key) ?? defaultOfModel(type, parameters, key);
      if (term === undefined) refuseUnset(`model ${name}`, rules[0], [...parameters.keys()]);
      if (isIgnored(type, parameters, key)) continue;
      parameters.set(key, this.vary(term, rules, subcircuit));
      const shares = rules.filter(({ relative }) => relative);
      for (const part of binningTermsOf(key, parameters.get('level'))) {
        if (parameters.has(part))
          parameters.set(part, this.vary(parameters.get(part)!, shares, subcircuit));
      }
    }
  };

  /** Varies values, and the parameters that no line of the netlist sets. */
  varyValues(draft: Draft): void {
    for (const byParameter of this.onParameters.values()) {
      for (const rules of byParameter.values()) {
        const site = this.siteOf(rules[0]);
        if (site && !this.draws.has(rules[0])) this.varySite(site, rules, draft);
      }
    }
  }

  /** No tolerance may be lost on the way to the terms that the knobs have `used`. */
  checkEachActs(used: Set<Term>): void {
    const acts = (rule: ToleranceRule): boolean =>
      [...(this.draws.get(rule)?.values() ?? [])].some((draw) => used.has(draw));
    const idle = this.rules.find((rule) => rule.by !== 0 && !acts(rule));
    if (!idle) return;
    const message = `the tolerance on ${this.nameOf(idle)} changes nothing in the circuit`;
    const hint = 'Nothing uses it, another parameter overrides it, or it is a percentage of 0.';
    fail('idle-tolerance', message, idle.place, hint);
  }

  private nameOf(rule: ToleranceRule): string {
    const { target } = rule;
    if (target.kind === 'param') return `param:${target.name}`;
    const owner = target.kind === 'model' ? target.model : this.siteOf(rule)!.name;
    return parameterOf(rule) === 'value' ? owner : `${owner}:${parameterOf(rule)}`;
  }

  private siteOf({ target }: ToleranceRule): Site | undefined {
    return target.kind === 'site' ? this.netlist.sites[target.site] : undefined;
  }

  private varySite(site: Site, rules: ToleranceRule[], draft: Draft): void {
    const parameter = parameterOf(rules[0]);
    const devices = site.devices.map((index) => draft.devices[index]);
    // A passive's size has gone into its value by now.
    const isSpent = /^[wl]$/.test(parameter) && devices.some(({ kind }) => 'RC'.includes(kind));
    if (devices.length === 0 || isSpent) refuseUnset(site.name, rules[0], []);
    for (const device of devices) {
      const term =
        parameter === 'value'
          ? device.value
          : (device.parameters.get(parameter) ?? defaultOfDevice(device, parameter, draft.options));
      if (term === undefined) refuseUnset(site.name, rules[0], [...device.parameters.keys()]);
      if (parameter !== 'value') device.parameters.set(parameter, this.vary(term, rules));
      else this.varyValue(device, rules, devices);
    }
  }

  /** An amount is shared out among the devices that make up a wrapper's value. */
  private varyValue(device: DraftDevice, rules: ToleranceRule[], all: DraftDevice[]): void {
    const values = all.map(({ value }) => nominalOf(value ?? 0));
    const share = all.length === 1 ? 1 : nominalOf(device.value!) / values.reduce((a, b) => a + b);
    const amount = rules.find((rule) => !rule.relative);
    if (amount && !Number.isFinite(share)) {
      const message = `${this.nameOf(amount)} has no one value to add an amount to`;
      fail('bad-tolerance', message, amount.place, 'Give the tolerance in percent.');
    }
    if (isLive(device.value!) && 'RCL'.includes(device.kind) && !amount) {
      const factor = this.guard.keep(this.vary(1, rules), `the value of ${device.name}`);
      device.value = multiply(device.value!, factor);
      return;
    }
    const ac = device.kind === 'R' ? device.parameters.get('ac') : undefined;
    if (ac !== undefined) device.parameters.set('ac', this.vary(ac, rules, '', share));
    device.value = this.vary(device.value!, rules, '', share);
  }

  /** Shares multiply the value, and amounts are then added. */
  private vary(term: Term, rules: ToleranceRule[], copy = '', share = 1): Term {
    let [scaled, offset]: Term[] = [term, 0];
    for (const rule of rules) {
      const width = rule.distribution === 'normal' ? rule.by / TOLERANCE_SIGMAS : rule.by;
      const draw = this.draw(rule, copy);
      if (rule.relative) scaled = multiply(scaled, add(1, multiply(width, draw)));
      else offset = add(offset, multiply((width * share) / this.unitOf(rule), draw));
    }
    return add(scaled, offset);
  }

  private unitOf(rule: ToleranceRule): number {
    const power = rule.target.kind === 'site' ? SCALED[parameterOf(rule)] : undefined;
    return Number(this.netlist.circuit.options.scale ?? 1) ** (power ?? 0);
  }

  /** Models of one name in two subcircuits are two models, with a draw each. */
  private draw(rule: ToleranceRule, copy: string): Term {
    const draws = this.draws.get(rule) ?? new Map<string, Term>();
    const name = copy === '' ? this.nameOf(rule) : `${copy}.${this.nameOf(rule)}`;
    const draw =
      draws.get(copy) ??
      this.variables.add(name, rule.distribution, rule.place, this.siteOf(rule)?.name);
    this.draws.set(rule, draws.set(copy, draw));
    return draw;
  }
}

function parameterOf({ target }: ToleranceRule): string {
  return (target.kind === 'param' ? target.name : target.parameter).toLowerCase();
}

function refuseUnset(owner: string, rule: ToleranceRule, known: string[]): never {
  const parameter = parameterOf(rule);
  const hint =
    parameter === 'value'
      ? `Name a parameter${known.length > 0 ? `, such as ${known[0]}` : ''}.`
      : (suggestName(parameter, known) ?? `Write its nominal ${parameter}= in the netlist.`);
  return fail('unset-parameter', `${owner} has no ${parameter} to vary`, rule.place, hint);
}
