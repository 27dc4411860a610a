import type { RandomVariable } from '../../variation/variation.js';
import type { Dialect } from '../netlist.js';
import { add, apply, clamp, divide, isLive, LIVE, multiply, nominalOf } from './term.js';
import { subtract, type Term, varies } from './term.js';

interface CallSite {
  dialect: Dialect;
  /** ngspice works out B sources and parameters by two sets of rules. */
  inFormula: boolean;
  draw(distribution: RandomVariable['distribution']): Term;
  refuse(cause: string): never;
}

interface BuiltIn {
  /** The fewest and the most arguments. */
  takes: [number, number];
  lower(args: Term[], site: CallSite): Term;
}

function fixed(count: number, lower: BuiltIn['lower']): BuiltIn {
  return { takes: [count, count], lower };
}

function same(count: number, names: string): [string, BuiltIn][] {
  return names.split(' ').map((name) => [name, fixed(count, (args) => apply(name, ...args))]);
}

function folded(operation: string): BuiltIn {
  return { takes: [1, 100], lower: (args) => args.reduce((a, b) => apply(operation, a, b)) };
}

function truncate(x: Term): Term {
  return multiply(apply('sgn', x), apply('floor', apply('abs', x)));
}

/** The real part of the power, which is the ordinary power for a whole exponent. */
function realPower(x: Term, y: Term): Term {
  if (y === 1 || y === 2) return y === 1 ? x : multiply(x, x);
  if (typeof y === 'number' && Number.isInteger(y)) {
    return apply(y % 2 === 0 ? 'power' : 'signedPower', x, y);
  }
  const sign = apply('if', apply('<', x, 0), apply('cos', multiply(Math.PI, y)), 1);
  return multiply(sign, apply('power', x, y));
}

function raise([x, y]: Term[], { dialect }: CallSite): Term {
  const keepsSign = dialect === 'ltspice' || dialect === 'hspice';
  return keepsSign || y === 2 ? realPower(x, y) : apply('power', x, y);
}

/** LTspice's limiter, which bends along a parabola within `zone` of the limit. */
function softMinimum(x: Term, limit: Term, zone: Term): Term {
  const into = clamp(add(subtract(x, limit), zone), 0, multiply(2, zone));
  return subtract(
    apply('min', x, add(limit, zone)),
    divide(multiply(into, into), multiply(4, zone)),
  );
}

const step = fixed(1, ([x], { dialect }) =>
  dialect === 'ngspice' ? divide(add(apply('sgn', x), 1), 2) : apply('>', x, 0),
);

/** Straight lines through the points. Beyond them it `holds` its ends, or else runs on. */
export function interpolate(
  [input, ...points]: Term[],
  holds: boolean,
  refuse: CallSite['refuse'],
): Term {
  if (points.length < 2 || points.length % 2 !== 0) refuse('a table needs pairs of numbers');
  const xs = points.filter((_, index) => index % 2 === 0);
  const ys = points.filter((_, index) => index % 2 === 1);
  if (nominalOf(xs[0]) > nominalOf(xs.at(-1)!)) [xs, ys].forEach((list) => list.reverse());
  if (xs.some((x, index) => index > 0 && nominalOf(x) <= nominalOf(xs[index - 1]))) {
    refuse("a table's inputs must rise from each point to the next");
  }
  const last = xs.length - 1;
  if (last > 0 && isLive(input) && points.every((point) => typeof point === 'number')) {
    const held = holds ? clamp(input, xs[0], xs[last]) : input;
    const pairs = xs.flatMap((x, index) => [nominalOf(x), nominalOf(ys[index])]);
    return { kind: 'table', input: held, points: pairs, ...LIVE, varies: varies(input) };
  }
  let sum = ys[0];
  for (let i = 0; i < last; i++) {
    const above = holds || i > 0 ? apply('max', input, xs[i]) : input;
    const within = holds || i < last - 1 ? apply('min', above, xs[i + 1]) : above;
    const slope = divide(subtract(ys[i + 1], ys[i]), subtract(xs[i + 1], xs[i]));
    sum = add(sum, multiply(slope, subtract(within, xs[i])));
  }
  return sum;
}

function table(holds: boolean): BuiltIn {
  return { takes: [3, Infinity], lower: (args, site) => interpolate(args, holds, site.refuse) };
}

/** `nominal, spread, sigmas`, where a `relative` spread is a share of the nominal. */
function random(distribution: 'normal' | 'uniform', relative: boolean): BuiltIn {
  const lower: BuiltIn['lower'] = (args, site) => {
    // LTspice's gauss(x) and flat(x) give the spread alone.
    if (args.length === 1) return multiply(args[0], site.draw(distribution));
    const [nominal, spread, sigmas = 1] = args;
    const unit = site.draw(distribution);
    if (nominalOf(sigmas) <= 0) return nominal;
    const width = relative ? multiply(nominal, spread) : spread;
    return add(nominal, multiply(distribution === 'normal' ? divide(width, sigmas) : width, unit));
  };
  return { takes: [1, distribution === 'normal' ? 3 : 2], lower };
}

const OWN: Record<string, BuiltIn> = {
  '**': fixed(2, raise),
  '^': fixed(2, raise),
  '!': fixed(1, ([x]) => apply('==', x, 0)),
  '%': fixed(2, ([x, y]) => subtract(x, multiply(y, truncate(divide(x, y))))),
  '\\': fixed(2, ([x, y]) => truncate(apply('abs', divide(x, y)))),
  pow: fixed(2, ([x, y], { dialect, inFormula }) => {
    if (dialect === 'hspice') return realPower(x, truncate(y));
    return dialect === 'ngspice' && inFormula ? apply('power', x, y) : realPower(x, y);
  }),
  pwr: fixed(2, ([x, y], { dialect, inFormula }) => {
    const signed = dialect === 'hspice' || (dialect === 'ngspice' && inFormula);
    return apply(signed ? 'signedPower' : 'power', x, y);
  }),
  pwrs: fixed(2, ([x, y]) => apply('signedPower', x, y)),
  sqr: fixed(1, ([x]) => multiply(x, x)),
  sqrt: fixed(1, ([x], { dialect }) => {
    if (dialect === 'hspice') return multiply(apply('sgn', x), apply('sqrt', apply('abs', x)));
    return apply('sqrt', dialect === 'ltspice' ? apply('max', x, 0) : x);
  }),
  log: fixed(1, ([x]) => apply('ln', x)),
  uplim: fixed(3, ([x, limit, zone]) => softMinimum(x, limit, zone)),
  dnlim: fixed(3, ([x, limit, zone]) =>
    apply('negate', softMinimum(apply('negate', x), apply('negate', limit), zone)),
  ),
  db: fixed(1, ([x]) => multiply(20, apply('log10', apply('abs', x)))),
  arctan: fixed(1, ([x]) => apply('atan', x)),
  atan2: fixed(2, ([y, x]) => {
    const turn = multiply(apply('<', x, 0), apply('if', apply('<', y, 0), -Math.PI, Math.PI));
    return add(apply('atan', divide(y, x)), turn);
  }),
  hypot: fixed(2, ([x, y]) => apply('sqrt', add(multiply(x, x), multiply(y, y)))),
  int: fixed(1, ([x]) => truncate(x)),
  round: fixed(1, ([x]) => truncate(add(x, multiply(0.5, apply('sgn', x))))),
  sign: {
    takes: [1, 2],
    lower: ([x, y]) =>
      y === undefined ? apply('sgn', x) : multiply(apply('abs', x), apply('sgn', y)),
  },
  min: folded('min'),
  max: folded('max'),
  u: step,
  stp: step,
  u2: fixed(1, ([x]) => clamp(x, 0, 1)),
  uramp: fixed(1, ([x]) => apply('max', x, 0)),
  buf: fixed(1, ([x]) => apply('>', x, 0.5)),
  inv: fixed(1, ([x]) => apply('<=', x, 0.5)),
  limit: {
    takes: [2, 3],
    lower: ([x, a, b], site) =>
      b === undefined
        ? add(x, multiply(a, site.draw('two-point')))
        : clamp(x, apply('min', a, b), apply('max', a, b)),
  },
  table: table(true),
  tbl: table(true),
  pwl: table(false),
  agauss: random('normal', false),
  gauss: random('normal', true),
  aunif: random('uniform', false),
  unif: random('uniform', true),
  flat: random('uniform', false),
  mc: random('uniform', true),
};

/** The functions and operators of all four dialects. */
export const BUILT_INS = new Map<string, BuiltIn>([
  ...same(2, '+ - * / == != < <= > >= && ||'),
  ...same(1, 'negate abs sgn exp ln log10 floor ceil nint'),
  ...same(1, 'sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh'),
  ...same(3, 'if'),
  ...Object.entries(OWN),
]);
