interface Operation {
  apply(a: number, b: number, c: number): number;
  /** In a B source, as ngspice 39 and later take it in no compatibility mode: text and operands. */
  written: (string | number)[];
}

function infix(symbol: string, apply: Operation['apply']): Operation {
  return { apply, written: ['(', 0, ` ${symbol} `, 1, ')'] };
}

function test(symbol: string, holds: (a: number, b: number) => boolean): Operation {
  return infix(symbol, (a, b) => (holds(a, b) ? 1 : 0));
}

function unary(name: string, apply: (a: number) => number): Operation {
  return { apply, written: [`${name}(`, 0, ')'] };
}

function binary(name: string, apply: (a: number, b: number) => number): Operation {
  return { apply, written: [`${name}(`, 0, ', ', 1, ')'] };
}

function roundHalfToEven(x: number): number {
  return Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x);
}

/** What every dialect's functions are lowered to. */
export const OPERATIONS: Record<string, Operation> = {
  '+': infix('+', (a, b) => a + b),
  '-': infix('-', (a, b) => a - b),
  '*': infix('*', (a, b) => a * b),
  '/': infix('/', (a, b) => a / b),
  '==': test('==', (a, b) => a === b),
  '!=': test('!=', (a, b) => a !== b),
  '<': test('<', (a, b) => a < b),
  '<=': test('<=', (a, b) => a <= b),
  '>': test('>', (a, b) => a > b),
  '>=': test('>=', (a, b) => a >= b),
  '&&': test('&&', (a, b) => a !== 0 && b !== 0),
  '||': test('||', (a, b) => a !== 0 || b !== 0),
  negate: { apply: (a) => -a, written: ['(-', 0, ')'] },
  if: { apply: (a, b, c) => (a !== 0 ? b : c), written: ['((', 0, ') ? ', 1, ' : ', 2, ')'] },
  /** Of the magnitude; ngspice's own `pow` of a negative number depends on its version. */
  power: { apply: (a, b) => Math.abs(a) ** b, written: ['pow(abs(', 0, '), ', 1, ')'] },
  signedPower: binary('pwr', (a, b) => (a < 0 ? -((-a) ** b) : a ** b)),
  min: binary('min', (a, b) => Math.min(a, b)),
  max: binary('max', (a, b) => Math.max(a, b)),
  abs: unary('abs', Math.abs),
  sgn: unary('sgn', Math.sign),
  sqrt: unary('sqrt', Math.sqrt),
  exp: unary('exp', Math.exp),
  ln: unary('ln', Math.log),
  log10: unary('log10', Math.log10),
  sin: unary('sin', Math.sin),
  cos: unary('cos', Math.cos),
  tan: unary('tan', Math.tan),
  asin: unary('asin', Math.asin),
  acos: unary('acos', Math.acos),
  atan: unary('atan', Math.atan),
  sinh: unary('sinh', Math.sinh),
  cosh: unary('cosh', Math.cosh),
  tanh: unary('tanh', Math.tanh),
  asinh: unary('asinh', Math.asinh),
  acosh: unary('acosh', Math.acosh),
  atanh: unary('atanh', Math.atanh),
  floor: unary('floor', Math.floor),
  ceil: unary('ceil', Math.ceil),
  nint: unary('nint', roundHalfToEven),
};
