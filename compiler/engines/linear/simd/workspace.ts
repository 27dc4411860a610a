import { assemble, type Kernel } from './assembler.js';

interface Memory {
  buffer: ArrayBuffer;
  grow(pages: number): number;
}

export type Compiled = (...integers: number[]) => void;

// TypeScript declares WebAssembly only along with the browser's globals.
declare const WebAssembly: {
  Memory: new (limits: { initial: number }) => Memory;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: { run: Compiled } };
};

const PAGE_BYTES = 65536;

/** The kernels' memory. One computation has all of it at a time, from start to end. */
export class Workspace {
  /** A view of the memory. `reserve` may replace it. */
  doubles: Float64Array;
  private readonly memory = new WebAssembly.Memory({ initial: 4 });
  private readonly compiled = new Map<(variant: number) => Kernel, Compiled[]>();

  constructor() {
    this.doubles = new Float64Array(this.memory.buffer);
  }

  /** Makes room for at least so many doubles, and keeps what is there. */
  reserve(count: number): Float64Array {
    if (count > this.doubles.length) {
      this.memory.grow(Math.ceil((10 * count - this.doubles.byteLength) / PAGE_BYTES));
      this.doubles = new Float64Array(this.memory.buffer);
    }
    return this.doubles;
  }

  /** Compiles a kernel when it is first asked for. */
  kernel(write: (variant: number) => Kernel, variant = 0): Compiled {
    if (!this.compiled.has(write)) this.compiled.set(write, []);
    return (this.compiled.get(write)![variant] ??= new WebAssembly.Instance(
      new WebAssembly.Module(assemble(write(variant))),
      { host: { memory: this.memory } },
    ).exports.run);
  }
}
