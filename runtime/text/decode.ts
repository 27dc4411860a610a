import iconv from 'iconv-lite';
import { sniffEncoding } from './sniff-encoding.js';

/** Text as people save it: UTF-8, UTF-16 or else Windows-1252, with any line ending. */
export function decodeText(bytes: Uint8Array): string {
  return decodeBytes(bytes).replace(/\r\n?/g, '\n');
}

function decodeBytes(bytes: Uint8Array): string {
  const encoding = sniffEncoding(bytes);
  if (encoding !== 'utf-8') return iconv.decode(Buffer.from(bytes), encoding);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return iconv.decode(Buffer.from(bytes), 'windows-1252');
  }
}
