import { formatEstimate } from '../../runtime/text/estimate.js';
import { formatCount, formatQuantity } from '../../runtime/text/format.js';
import type {
  DcDictionaryResult,
  DcFindings,
  DecompositionResult,
  KmapResult,
  NodeChoice,
} from '../../schemas/dc-methods.js';
import { formatTable, headed } from '../table.js';

const MOST_KMAPS = 4;
const MOST_VECTORS = 16;

/** A section for each of the DC dictionary, the K-maps and the decomposition. */
export function dcSections({ dcDictionary, kmaps = [], decomposition }: DcFindings): string[][] {
  return [
    dcDictionary ? headed('Dictionary', dictionaryLines(dcDictionary)) : [],
    ...kmaps.slice(0, MOST_KMAPS).map((kmap) => headed('K-map', kmapLines(kmap))),
    decomposition ? headed('Subnetworks', decompositionLines(decomposition)) : [],
  ];
}

function dictionaryLines(dictionary: DcDictionaryResult): string[] {
  const { faults, observed, allNodes, bySensitivity, fewestToDetect, fewestToIsolate } = dictionary;
  const row = (label: string, choice: NodeChoice & { optimal?: boolean }): string[] => [
    label,
    String(choice.detected.length),
    String(choice.isolated.length),
    choice.testNodes.join(', ') + (choice.optimal === false ? ' (fewer may do)' : ''),
  ];
  const hasNodes = allNodes.testNodes.length > 0;
  const searches = [
    row('by sensitivity factor', bySensitivity),
    row('fewest to detect', fewestToDetect),
    row('fewest to isolate', fewestToIsolate),
  ];
  return formatTable(
    [
      [`of ${formatCount(faults, 'fault')}`, 'detected', 'isolated', hasNodes ? 'test nodes' : ''],
      row('observed signals', observed),
      ...(hasNodes ? searches : []),
    ],
    [1, 2],
  );
}

function kmapLines({ inputs, outputs, vectors, conditions = {} }: KmapResult): string[] {
  const under = [
    ...Object.entries(conditions.levels ?? {}).map(([source, level]) => `${source} = ${level}`),
    ...(conditions.temperature === undefined ? [] : [`${conditions.temperature} C`]),
  ];
  const codes = vectors.slice(0, MOST_VECTORS).map(({ code }) => code);
  const more = vectors.length > MOST_VECTORS ? ' and more' : '';
  return [
    ...outputs.map((output) => `${output.signal} = ${output.function}`),
    `${formatCount(vectors.length, 'stuck-at vector')} on ${inputs.map(({ source }) => source).join(', ')}: ${codes.join(', ')}${more}`,
    ...(under.length > 0 ? [`at ${under.join(', ')}`] : []),
  ];
}

function decompositionLines(result: DecompositionResult): string[] {
  const { subnetworks, cuts, singleFaults, doubleFaults, cost } = result;
  const isGraded = subnetworks.some(({ located }) => located);
  return [
    `${subnetworks.length} between ${formatCount(cuts.length, 'cut')}; ${formatQuantity(cost, 's', 3)} more for a failing part`,
    ...(isGraded ? [`single faults located in ${formatEstimate(singleFaults, 1)} of rejects`] : []),
    ...(doubleFaults ? [`double faults located in ${formatEstimate(doubleFaults, 1)}`] : []),
  ];
}
