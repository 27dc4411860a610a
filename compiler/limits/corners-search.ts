import { groupBy } from '../lists.js';
import { Random } from '../statistics/random.js';
import type { Bounds } from './bounds.js';
import { type Point, Stencil } from './corners-model.js';

/** How hard a search tries. These are counts, so a search always ends in the same place. */
export interface Diligence {
  /** Every corner is tried where there are no more than this. */
  corners: number;
  /** Points at random, for an extreme that no slope leads to. */
  scattered: number;
  /** Rounds of climbing from the best points so far, and the points that they may take in all. */
  rounds: number;
  points: number;
  /** The move from which a slope is taken. It must stand out of the solver's error. */
  stride: number;
}

/** The readings at each point. NaN is one that could not be simulated. */
export type ReadAt = (points: Point[]) => Promise<Float64Array[]>;

/** The greatest of one reading, or with a `sign` of -1 its least. */
interface Extreme {
  reading: number;
  sign: number;
  height: number;
  at: Point;
}

const WHOLE_BOX = 2;
const RADII = [WHOLE_BOX, 0.6, 0.2, 0.05];
/** A climb ends once a round gains less than this share of the reading's range. */
const LEAST_GAIN = 1e-4;

/**
 * The least and the greatest of each of `width` readings over a box. Each is a value that some point
 * really gave, so they are never too wide. Sensitivities at the middle name a corner for each, and
 * it then climbs on from the best point so far, which leads inside where a reading is not monotonic.
 */
export async function searchBox(
  variables: number,
  width: number,
  readAt: ReadAt,
  diligence: Diligence,
): Promise<Bounds> {
  const middle = new Array<number>(variables).fill(0);
  const box = new Box(middle, width, readAt);
  await box.climb([[new Stencil(middle, 1, false), box.extremes]], [WHOLE_BOX], diligence.points);
  await box.visit([...everyCorner(middle, diligence), ...scatteredPoints(middle, diligence)]);

  const last = box.visited + diligence.points;
  let rising = box.extremes;
  for (let round = 0; round < diligence.rounds && rising.length > 0; round++) {
    const before = rising.map(({ height }) => height);
    const starts = affordableStarts(rising, diligence.stride, last - box.visited);
    await box.climb(starts, RADII, last - box.visited);
    await box.visit(starts.flatMap(([{ centre }]) => reflections(centre)));
    rising = rising.filter(
      ({ height, reading }, i) => height - before[i] > LEAST_GAIN * box.rangeOf(reading),
    );
  }
  const side = (sign: number): Float64Array =>
    Float64Array.from(
      box.extremes.filter((extreme) => extreme.sign === sign),
      ({ height }) => sign * height,
    );
  return { low: side(-1), high: side(1) };
}

type Start = [Stencil, Extreme[]];

/** The points that have been read. Each counts towards every extreme, whichever led to it. */
class Box {
  readonly extremes: Extreme[];
  private readonly rows = new Map<string, Float64Array>();

  constructor(
    middle: Point,
    width: number,
    private readonly readAt: ReadAt,
  ) {
    this.extremes = Array.from({ length: width }, (_, reading) =>
      [-1, 1].map((sign) => ({ reading, sign, height: -Infinity, at: middle })),
    ).flat();
  }

  get visited(): number {
    return this.rows.size;
  }

  rangeOf(reading: number): number {
    return this.extremes[2 * reading].height + this.extremes[2 * reading + 1].height;
  }

  async visit(points: Point[], most = Infinity): Promise<void> {
    const fresh = [...new Map(points.map((point) => [point.join(), point]))]
      .filter(([key]) => !this.rows.has(key))
      .slice(0, most);
    if (fresh.length === 0) return;
    const rows = await this.readAt(fresh.map(([, point]) => point));
    fresh.forEach(([key, point], i) => {
      this.rows.set(key, rows[i]);
      for (const extreme of this.extremes) {
        const height = extreme.sign * rows[i][extreme.reading];
        if (height > extreme.height) [extreme.height, extreme.at] = [height, point];
      }
    });
  }

  /** Reads the stencils, and then at `most` of the points where their extremes seem to lie. */
  async climb(starts: Start[], radii: number[], most: number): Promise<void> {
    await this.visit(starts.flatMap(([{ centre, points }]) => [centre, ...points]));
    const peaks = starts.flatMap(([stencil, extremes]) => {
      const [centre, ...around] = [stencil.centre, ...stencil.points].map((point) =>
        this.rows.get(point.join())!,
      );
      return extremes.flatMap(({ reading, sign }) =>
        stencil.peaks(
          around.map((row) => sign * (row[reading] - centre[reading])),
          radii,
        ),
      );
    });
    await this.visit(peaks, Math.max(0, most));
  }
}

/** A stencil at each best point that the allowance can pay for, the most shared first. */
function affordableStarts(extremes: Extreme[], stride: number, allowance: number): Start[] {
  const shared = groupBy(extremes, ({ at }) => at);
  const share = allowance / (2 * shared.size);
  const starts: Start[] = [];
  for (const [centre, own] of [...shared].sort((a, b) => b[1].length - a[1].length)) {
    const isInside = centre.some((position) => Math.abs(position) < 1);
    const stencil = new Stencil(centre, stride, isInside && centre.length ** 2 / 2 <= share);
    allowance -= stencil.points.length + centre.length + RADII.length;
    if (allowance < 0) break;
    starts.push([stencil, own]);
  }
  return starts;
}

/** A reading with a peak inside the box falls off to both sides, and the far side may be lower. */
function reflections(point: Point): Point[] {
  return [
    point.map((position) => -position),
    ...point.map((position, v) => point.with(v, -position)),
  ];
}

function everyCorner(middle: Point, { corners }: Diligence): Point[] {
  const count = 2 ** middle.length;
  return Array.from({ length: count <= corners ? count : 0 }, (_, corner) =>
    middle.map((_zero, v) => ((corner >> v) & 1 ? 1 : -1)),
  );
}

function scatteredPoints(middle: Point, { scattered }: Diligence): Point[] {
  const random = new Random(0, 'corners');
  return Array.from({ length: scattered }, () => middle.map(() => 2 * random.uniform() - 1));
}
