export function download(fileName: string, content: Blob | string, type = 'text/plain'): void {
  const url = URL.createObjectURL(typeof content === 'string' ? new Blob([content], { type }) : content);
  Object.assign(document.createElement('a'), { href: url, download: fileName }).click();
  // The browser reads the address only after the click has returned.
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

/** A title as the start of a file name. */
export function fileStem(...titles: (string | undefined)[]): string {
  const words = titles
    .join(' ')
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu) ?? ['problem'];
  return words.join('-').slice(0, 80);
}
