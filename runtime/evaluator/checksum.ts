import type { Program } from '../../schemas/program.js';
import { sha256 } from './sha256.js';

type Unsealed = Omit<Program, 'checksum'>;

/** SHA-256 of the program's canonical JSON. A `checksum` field in it is left out. */
export function checksumOf(program: Unsealed): string {
  return sha256(canonicalJson({ ...program, checksum: undefined }));
}

/** The program with its checksum, which stands after its name. */
export function sealProgram(program: Unsealed): Program {
  const { format, name, ...rest } = program;
  const checksum = checksumOf(program);
  return Object.assign({ format, name, checksum }, rest, { checksum });
}

/** As in RFC 8785: sorted keys, no white space, and numbers as JavaScript prints them. */
function canonicalJson(value: unknown): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'null';
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join(',')}]`;
  const members = Object.entries(value)
    .filter(([, member]) => member !== undefined)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([key, member]) => `${JSON.stringify(key)}:${canonicalJson(member)}`);
  return `{${members.join(',')}}`;
}
