import { crc32, deflateSync } from 'node:zlib';

const SIGNATURE = Buffer.from([137, 80, 78, 71, 13, 10, 26, 10]);
/** Eight bits a pixel, indexed colour, no interlacing. */
const FORMAT = Buffer.from([8, 3, 0, 0, 0]);

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(type: string, data: Buffer): Buffer {
  const body = Buffer.concat([Buffer.from(type), data]);
  return Buffer.concat([word(data.length), body, word(crc32(body))]);
}

/** Rows of indices, from the top, into a palette of `#rrggbb`. */
export function indexedPng(rows: number[][], palette: readonly string[]): Buffer {
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', Buffer.concat([word(rows[0].length), word(rows.length), FORMAT])),
    chunk('PLTE', Buffer.from(palette.map((colour) => colour.slice(1)).join(''), 'hex')),
    chunk('IDAT', deflateSync(Buffer.from(rows.flatMap((row) => [0, ...row])), { level: 9 })),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}
