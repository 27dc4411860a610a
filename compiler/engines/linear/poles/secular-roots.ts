import { COMPLEX_BYTES } from '../simd/complex.js';
import type { Compiled, Workspace } from '../simd/workspace.js';
import { EIGENVALUE_NOISE, type Root } from './eigenvalues.js';
import { FIRST_TERM, secularKernel, SUMS, TERM } from './secular-kernel.js';

interface Complex {
  re: number;
  im: number;
}

/** 1 = sum of residue / (s - pole); or with a corner, s - corner = that sum. */
export interface SecularEquation {
  poles: readonly Root[];
  residues: readonly Complex[];
  corner?: number;
}

const DOUBLES = COMPLEX_BYTES / 8;
/** A pole or guess out here has no effect. */
const FAR: Complex = { re: 1e100, im: 0 };
const MOST_SWEEPS = 80;
/** Convergence is cubic, so after a step this small the root is exact. */
const LAST_STEP = 1e-9;

const sizeOf = ({ re, im }: Complex): number => Math.abs(re) + Math.abs(im);
const minus = (a: Complex, b: Complex): Complex => ({ re: a.re - b.re, im: a.im - b.im });

function over(a: Complex, b: Complex): Complex {
  const squared = b.re * b.re + b.im * b.im;
  return { re: (a.re * b.re + a.im * b.im) / squared, im: (a.im * b.re - a.re * b.im) / squared };
}

/**
 * All roots at once, by Aberth's iteration from the good circuit's poles. A sweep costs n^2, where
 * a QR run costs n^3. Undefined unless every root converges and together they have the right sum.
 */
export function secularRoots(equation: SecularEquation, workspace: Workspace): Root[] | undefined {
  const search = new RootSearch(equation, workspace);
  const { roots } = search;
  let moving = [...roots.keys()].filter((k) => search.start(k));
  for (let sweep = 0; moving.length > 0; sweep++) {
    if (sweep === MOST_SWEEPS) return undefined;
    moving = moving.filter((k) => search.improve(k));
  }
  const { poles, residues, corner } = equation;
  const total = (numbers: readonly Complex[]): number =>
    numbers.reduce((sum, { re }) => sum + re, 0);
  const mismatch = total(roots) - total(poles) - (corner ?? total(residues));
  const noise = poles.reduce((most, pole) => Math.max(most, pole.noise), 0);
  const allowed = roots.reduce((sum, root) => sum + 1e-12 * sizeOf(root) + noise, 0);
  if (!(Math.abs(mismatch) <= allowed)) return undefined;
  return roots.map((root) => {
    const own = noise + EIGENVALUE_NOISE * sizeOf(root);
    return { re: root.re, im: Math.abs(root.im) <= own ? 0 : root.im, noise: own };
  });
}

class RootSearch {
  readonly roots: Complex[];
  private readonly memory: Float64Array;
  private readonly kernel: Compiled;
  private readonly end: number;

  constructor(
    private readonly equation: SecularEquation,
    workspace: Workspace,
  ) {
    const { poles, residues, corner } = equation;
    this.roots = corner === undefined ? [...poles] : [...poles, { re: corner, im: 0 }];
    const pairs = Math.ceil(this.roots.length / 2);
    this.end = (FIRST_TERM + pairs * TERM.length) * COMPLEX_BYTES;
    this.memory = workspace.reserve(this.end / 8);
    this.kernel = workspace.kernel(secularKernel);
    for (let k = 0; k < 2 * pairs; k++) {
      this.put(k, TERM.pole, poles[k] ?? FAR);
      this.put(k, TERM.residue, residues[k] ?? { re: 0, im: 0 });
      this.put(k, TERM.guess, this.roots[k] ?? FAR);
    }
  }

  /** Moves a guess from its pole by a damped first-order estimate. False if that is all it needs. */
  start(k: number): boolean {
    const { poles, residues } = this.equation;
    if (k === poles.length) return true;
    this.put(k, TERM.pole, FAR);
    const { value, slope } = this.evaluate(k, poles[k]);
    this.put(k, TERM.pole, poles[k]);
    const shift = over(residues[k], value);
    const curvature = sizeOf(shift) * sizeOf(over(slope, value));
    const isDone = sizeOf(shift) <= poles[k].noise;
    // Turning the step a little frees a real root to become complex, and a pair to become real.
    const turn = isDone ? 0 : Math.min(0.3, curvature + 0.01);
    const damped = over(shift, { re: -1 - Math.sqrt(curvature), im: turn });
    this.move(k, minus(poles[k], damped));
    return !isDone;
  }

  /** One step of Aberth's iteration. False if it was the last. */
  improve(k: number): boolean {
    const root = this.roots[k];
    const { value, slope, pull } = this.evaluate(k, root);
    const { re, im } = over(slope, value);
    const step = over({ re: 1, im: 0 }, { re: re + pull.re, im: im + pull.im });
    // At an exact root the value is 0, and the step NaN.
    this.move(k, sizeOf(value) === 0 ? root : minus(root, step));
    return sizeOf(step) > LAST_STEP * sizeOf(root);
  }

  /** The equation's left side less its right, its slope, and the pull of poles and other guesses. */
  private evaluate(k: number, s: Complex): Record<keyof typeof SUMS, Complex> {
    const { memory } = this;
    const { corner } = this.equation;
    this.put(k, TERM.guess, FAR);
    memory[0] = memory[1] = s.re;
    memory[2] = memory[3] = s.im;
    this.kernel(this.end);
    const left = corner === undefined ? { re: 1, im: 0 } : { re: s.re - corner, im: s.im };
    const slope = this.sum(SUMS.slope);
    if (corner !== undefined) slope.re += 1;
    return { value: minus(left, this.sum(SUMS.value)), slope, pull: this.sum(SUMS.pull) };
  }

  private sum(index: number): Complex {
    const { memory } = this;
    const at = index * DOUBLES;
    return { re: memory[at] + memory[at + 1], im: memory[at + 2] + memory[at + 3] };
  }

  private move(k: number, to: Complex): void {
    this.put(k, TERM.guess, (this.roots[k] = to));
  }

  private put(k: number, field: number, { re, im }: Complex): void {
    const at = (FIRST_TERM + (k >> 1) * TERM.length + field) * DOUBLES + (k & 1);
    this.memory[at] = re;
    this.memory[at + 2] = im;
  }
}
