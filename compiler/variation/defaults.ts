import { DEFAULT_CHANNEL_SIZE } from '../circuit/apply-edits.js';
import type { Circuit } from '../circuit/circuit.js';
import type { DraftDevice } from '../netlist/draft.js';
import type { Term } from '../netlist/expression/term.js';

type Defaults = Record<string, number | undefined>;

/** Names that ngspice takes for one parameter. */
const SPELLINGS = [
  ['vto', 'vt0', 'vth0', 'vtho'],
  ['uo', 'u0'],
  ['vaf', 'va'],
  ['var', 'vb'],
  ['ikf', 'ik'],
  ['cjo', 'cj0'],
  ['cjs', 'ccs'],
];

const JUNCTION: Defaults = { is: 1e-14, n: 1, rs: 0, cjo: 0, vj: 1, m: 0.5, tt: 0, eg: 1.11 };
const BIPOLAR: Defaults = {
  is: 1e-16,
  bf: 100,
  br: 1,
  nf: 1,
  nr: 1,
  rb: 0,
  rc: 0,
  re: 0,
  cje: 0,
  cjc: 0,
  tf: 0,
  tr: 0,
};
const JFET: Defaults = { vto: -2, beta: 1e-4, lambda: 0, rd: 0, rs: 0, is: 1e-14, cgs: 0, cgd: 0 };
const MOS: Defaults = { vto: 0, kp: 2e-5, gamma: 0, phi: 0.6, lambda: 0 };

/** Those of ngspice's level 1 models that no other parameter changes. */
const MODEL_DEFAULTS: Record<string, Defaults | undefined> = {
  d: JUNCTION,
  npn: BIPOLAR,
  pnp: BIPOLAR,
  njf: JFET,
  pjf: JFET,
  nmos: MOS,
  pmos: MOS,
  res: { r: 1 },
  cap: { c: 1 },
  ind: { l: 1 },
};

const BSIM_LEVELS = [8, 49, 14, 54];

export function spellingsOf(parameter: string): string[] {
  return [parameter, ...(SPELLINGS.find((names) => names.includes(parameter)) ?? [])];
}

/** BSIM adds `lu0`, `wu0` and `pu0`, over the length, the width and the area, to `u0`. */
export function binningTermsOf(parameter: string, level: unknown): string[] {
  return BSIM_LEVELS.includes(Number(level)) ? [...'lwp'].map((size) => size + parameter) : [];
}

export function defaultOfModel(
  type: string,
  parameters: Map<string, Term>,
  name: string,
): number | undefined {
  const level = Number(parameters.get('level') ?? 1);
  const base = name.slice(1);
  if (parameters.has(base) && binningTermsOf(base, level).includes(name)) return 0;
  if (level !== 1) return undefined;
  // With an oxide thickness, a MOSFET's parameters come from the process.
  if (parameters.has('tox') && name !== 'lambda') return undefined;
  const defaults = MODEL_DEFAULTS[type] ?? {};
  return Object.hasOwn(defaults, name) ? defaults[name] : undefined;
}

export function defaultOfDevice(
  { kind, model }: DraftDevice,
  name: string,
  options: Circuit['options'],
): number | undefined {
  if (name === 'm' && 'RCLDQJMZ'.includes(kind)) return 1;
  if (name === 'area' && 'DQJZ'.includes(kind)) return 1;
  if (name === 'dtemp' && 'RCLDQJ'.includes(kind)) return 0;
  if (/^tc[12]$/.test(name) && 'RCL'.includes(kind)) return 0;
  if (kind !== 'M' || !/^[np]mos$/.test(model!.type)) return undefined;
  const level = Number(model!.parameters.get('level') ?? 1);
  if (name === 'delvto' && BSIM_LEVELS.includes(level)) return 0;
  if (!/^[wl]$/.test(name) || level > 3 || options.scale !== undefined) return undefined;
  return Number(options[`def${name}`] ?? DEFAULT_CHANNEL_SIZE);
}

/** A level 1 MOSFET takes its mobility only through `tox`, and only if it has no `kp`. */
export function isIgnored(type: string, parameters: Map<string, Term>, name: string): boolean {
  const isLevelOne = /^[np]mos$/.test(type) && (parameters.get('level') ?? 1) === 1;
  return isLevelOne && /^u[o0]$/.test(name) && (parameters.has('kp') || !parameters.has('tox'));
}
