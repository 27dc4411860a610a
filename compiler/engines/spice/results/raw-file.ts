/** One plot of a binary raw file. */
export interface Plot {
  /** As ngspice names them in a deck: `n3`, `v_2#branch`, `time`. */
  vectors: string[];
  points: number;
  isComplex: boolean;
  /** Point by point, and within a point vector by vector; a complex value takes two places. */
  data: Float64Array;
}

const END_OF_HEADER = Buffer.from('Binary:\n');
const HEADER = /Plotname: (.*)\r?\nFlags: (\w+)[^]*?No\. Points: *(\d+)[^]*?\nVariables:([^]*)/;

/** The whole plots of a raw file, by name. A plot that was cut short is left out. */
export function readPlots(raw: Uint8Array): Map<string, Plot> {
  const bytes = Buffer.from(raw.buffer, raw.byteOffset, raw.byteLength);
  const plots = new Map<string, Plot>();
  const vectorLists = new Map<string, string[]>();
  for (let at = 0; ;) {
    const headerEnd = bytes.indexOf(END_OF_HEADER, at);
    const header = headerEnd < 0 ? null : HEADER.exec(bytes.toString('latin1', at, headerEnd));
    if (!header) return plots;
    const [, name, flag, points, list] = header;
    if (!vectorLists.has(list)) vectorLists.set(list, vectorNames(list));
    const vectors = vectorLists.get(list)!;
    const isComplex = flag === 'complex';
    const data = new Float64Array(Number(points) * vectors.length * (isComplex ? 2 : 1));
    const start = headerEnd + END_OF_HEADER.length;
    at = start + data.byteLength;
    if (at > bytes.length) return plots;
    bytes.copy(new Uint8Array(data.buffer), 0, start, at);
    plots.set(name, { vectors, points: Number(points), isComplex, data });
  }
}

function vectorNames(list: string): string[] {
  return [...list.matchAll(/^\t\d+\t(\S+)/gm)].map(([, name]) => {
    const [, kind, inner] = /^([vi])\((.*)\)$/.exec(name) ?? [];
    if (!kind) return name;
    return kind === 'i' && !inner.startsWith('@') ? `${inner}#branch` : inner;
  });
}

/** One vector's values, or their imaginary parts; undefined if the plot has no such vector. */
export function column(plot: Plot, vector: string, part: 0 | 1 = 0): Float64Array | undefined {
  const index = plot.vectors.indexOf(vector);
  if (index < 0) return undefined;
  const width = plot.isComplex ? 2 : 1;
  const stride = plot.vectors.length * width;
  const values = new Float64Array(plot.points);
  for (let point = 0; point < plot.points; point++) {
    values[point] = plot.data[point * stride + index * width + part];
  }
  return values;
}
