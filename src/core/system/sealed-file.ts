// A checksum line, a JSON header line, and a body: the form of every saved index.
import fs from 'node:fs';
import { crc32 } from 'node:zlib';
import { writeAtomically } from './files';

export function writeSealed(file: string, header: object, body: Uint8Array): void {
  const line = Buffer.from(`${JSON.stringify(header)}\n`);
  writeAtomically(file, [Buffer.from(`${crc32(body, crc32(line))}\n`), line, body]);
}

/** Undefined when the file is missing, damaged or not a plain file. */
export function readSealed<Header>(file: string): { header: Header; body: Buffer } | undefined {
  try {
    if (!fs.lstatSync(file).isFile()) return undefined;
    const bytes = fs.readFileSync(file);
    const headerStart = bytes.indexOf('\n') + 1;
    if (bytes.toString('latin1', 0, headerStart) !== `${crc32(bytes.subarray(headerStart))}\n`) return undefined;
    const bodyStart = bytes.indexOf('\n', headerStart) + 1;
    return {
      header: JSON.parse(bytes.toString('utf8', headerStart, bodyStart)) as Header,
      body: bytes.subarray(bodyStart),
    };
  } catch {
    return undefined;
  }
}
