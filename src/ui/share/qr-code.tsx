import type { ReactElement } from 'react';
import { encode } from 'uqr';

/** Bytes in the largest QR code, at the lowest error correction. */
const CAPACITY = 2953;

export function QrCode({ link }: { link: string }): ReactElement {
  if (link.length > CAPACITY) {
    return (
      <p className="hint">
        This link has {link.length} characters, and a QR code holds {CAPACITY}. Share the link or the file.
      </p>
    );
  }
  const { data, size } = encode(link, { ecc: 'L', border: 4 });
  const modules = data.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : ''))).join('');
  return (
    <svg
      className="qr-code"
      role="img"
      aria-label="QR code of the link"
      viewBox={`0 0 ${size} ${size}`}
      shapeRendering="crispEdges"
    >
      <rect width={size} height={size} fill="#fff" />
      <path d={modules} fill="#000" />
    </svg>
  );
}
