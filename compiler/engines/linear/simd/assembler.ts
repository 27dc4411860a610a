// Just enough of WebAssembly's binary format to write the kernels in TypeScript, so that no
// toolchain and no binary is needed. A "pair" is a vector of two doubles.

/** Instructions that leave one value on the stack. */
export type Expression = readonly number[];

const TYPE = { integer: 0x7f, pair: 0x7b, none: 0x40, function: 0x60 };
const OP = { block: 0x02, loop: 0x03, if: 0x04, end: 0x0b, br: 0x0c, brIf: 0x0d, brTable: 0x0e };
const LOCAL = { get: 0x20, set: 0x21 };
const SIMD = 0xfd;

/** LEB128, for a number that is not negative. `limit` is 64 where it will be read as signed. */
function varying(value: number, limit = 128): number[] {
  return value < limit ? [value] : [(value & 0x7f) | 0x80, ...varying(value >>> 7, limit)];
}

function instruction(...code: number[]): (...operands: Expression[]) => Expression {
  return (...operands) => ([] as number[]).concat(...operands, code);
}

function access(...code: number[]): (address: Expression, offset?: number) => Expression {
  return (address, offset = 0) => [...address, ...code, 0, ...varying(offset)];
}

/** Picks two of the four doubles of two pairs. */
function shuffle(...doubles: [number, number]): (...operands: Expression[]) => Expression {
  const bytes = doubles.flatMap((double) => Array.from({ length: 8 }, (_, i) => 8 * double + i));
  return instruction(SIMD, 0x0d, ...bytes);
}

export const integer = {
  of: (value: number): Expression => [0x41, ...varying(value, 64)],
  load: access(0x28),
  add: instruction(0x6a),
  below: instruction(0x49),
  /** Whether the double at an address is other than zero. */
  nonzeroAt: (address: Expression): Expression => [
    ...access(0x2b)(address),
    ...[0x44, 0, 0, 0, 0, 0, 0, 0, 0],
    0x62,
  ],
};

export const pair = {
  of(value: number): Expression {
    const bytes = new DataView(new ArrayBuffer(8));
    bytes.setFloat64(0, value, true);
    return [SIMD, 0x0c, ...new Uint8Array(bytes.buffer), ...new Uint8Array(bytes.buffer)];
  },
  load: access(SIMD, 0x00),
  /** One double, twice. */
  loadBoth: access(SIMD, 0x0a),
  /** The first double of each of two pairs, and the second of each. */
  firsts: shuffle(0, 2),
  seconds: shuffle(1, 3),
  above: instruction(SIMD, 0x4a),
  or: instruction(SIMD, 0x50),
  /** The first, but for the bits that the second has set. */
  without: instruction(SIMD, 0x4f),
  /** The first, with the bits flipped that the second has set. */
  flip: instruction(SIMD, 0x51),
  /** An integer: whether any bit is set. */
  hasBits: instruction(SIMD, 0x53),
  abs: instruction(SIMD, ...varying(0xec)),
  add: instruction(SIMD, ...varying(0xf0)),
  subtract: instruction(SIMD, ...varying(0xf1)),
  multiply: instruction(SIMD, ...varying(0xf2)),
  divide: instruction(SIMD, ...varying(0xf3)),
  /** The second where it is larger, else the first. */
  larger: instruction(SIMD, ...varying(0xf7)),
};

/** A function of integers, mostly addresses, that returns nothing. */
export class Kernel {
  readonly parameters: Expression[];
  private readonly localTypes: number[] = [];
  private readonly body: number[] = [];

  constructor(parameterCount: number) {
    this.parameters = Array.from({ length: parameterCount }, (_, index) => [LOCAL.get, index]);
  }

  /** A new variable. */
  local(type: 'integer' | 'pair', value: Expression): Expression {
    const index = this.parameters.length + this.localTypes.push(TYPE[type]) - 1;
    const variable = [LOCAL.get, ...varying(index)];
    this.set(variable, value);
    return variable;
  }

  set(variable: Expression, value: Expression): void {
    this.body.push(...value, LOCAL.set, ...variable.slice(1));
  }

  increase(variable: Expression, by: Expression): void {
    this.set(variable, integer.add(variable, by));
  }

  store(address: Expression, offset: number, value: Expression): void {
    this.body.push(...access(SIMD, 0x0b)([...address, ...value], offset));
  }

  storeInteger(address: Expression, offset: number, value: Expression): void {
    this.body.push(...access(0x36)([...address, ...value], offset));
  }

  when(condition: Expression, then: () => void): void {
    this.body.push(...condition, OP.if, TYPE.none);
    then();
    this.body.push(OP.end);
  }

  /** Runs `body`, and steps `variable`, until it reaches `end`; but at least once. */
  stepUntil(variable: Expression, step: Expression, end: Expression, body: () => void): void {
    this.body.push(OP.loop, TYPE.none);
    body();
    this.increase(variable, step);
    this.body.push(...integer.below(variable, end), OP.brIf, 0, OP.end);
  }

  /** Runs the case that `index` numbers. */
  choose(index: Expression, cases: (() => void)[]): void {
    for (let i = 0; i <= cases.length; i++) this.body.push(OP.block, TYPE.none);
    this.body.push(...index, OP.brTable, cases.length, ...cases.keys(), cases.length, OP.end);
    cases.forEach((write, i) => {
      write();
      this.body.push(OP.br, cases.length - 1 - i, OP.end);
    });
  }

  encode(): number[] {
    return sized([...list(this.localTypes.map((type) => [1, type])), ...this.body, OP.end]);
  }
}

function sized(bytes: number[]): number[] {
  return varying(bytes.length).concat(bytes);
}

function list(items: number[][]): number[] {
  return varying(items.length).concat(...items);
}

function text(name: string): number[] {
  return sized([...new TextEncoder().encode(name)]);
}

/** A module that imports `host.memory`, and exports the kernel as `run`. */
export function assemble(kernel: Kernel): Uint8Array {
  const signature = [TYPE.function, ...list(kernel.parameters.map(() => [TYPE.integer])), 0];
  const section = (id: number, item: number[]): number[] => [id].concat(sized(list([item])));
  return Uint8Array.from(
    [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
      section(1, signature),
      section(2, [...text('host'), ...text('memory'), 2, 0, 0]),
      section(3, [0]),
      section(7, [...text('run'), 0, 0]),
      section(10, kernel.encode()),
    ),
  );
}
