/** Redraws a figure's card, as it is laid out on the page, as one self-contained SVG. */
import greekFont from '@fontsource-variable/source-sans-3/files/source-sans-3-greek-wght-normal.woff2?url';
import latinFont from '@fontsource-variable/source-sans-3/files/source-sans-3-latin-wght-normal.woff2?url';
import { FONT } from '../app/theme';
import { repaint } from '../plot/layer';
import { svgElement } from './svg-element';
import { SvgPen } from './svg-pen';

/** Controls and pointer feedback are no part of a figure. */
const LEFT_OUT = 'button:not(.start-handle), input, select, .readout, .hoverlayer, .plot-note';
const PADDING = 6;
const PNG_SCALE = 3;

interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

async function embeddedFonts(): Promise<string> {
  const face = async (url: string, range: string): Promise<string> => {
    const bytes = new Uint8Array(await (await fetch(url)).arrayBuffer());
    const data = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
    return `@font-face{font-family:"Source Sans 3 Variable";font-weight:200 900;unicode-range:${range};src:url(data:font/woff2;base64,${data})}`;
  };
  const faces = await Promise.allSettled([
    face(latinFont, 'U+0-36F,U+2000-22FF'),
    face(greekFont, 'U+370-3FF'),
  ]);
  // Without them the viewer's own font is used.
  return faces.map((result) => (result.status === 'fulfilled' ? result.value : '')).join('');
}

class Tracing {
  readonly shapes: SVGElement[] = [];
  private readonly origin: DOMRect;

  constructor(origin: DOMRect) {
    this.origin = origin;
  }

  add(element: Element): void {
    const style = getComputedStyle(element);
    if (element.matches(LEFT_OUT) || style.display === 'none' || style.visibility === 'hidden') return;
    const box = this.boxOf(element);
    if (element instanceof SVGSVGElement) return this.addSvg(element, box, style);
    if (element instanceof HTMLCanvasElement) return this.addCanvas(element, box);
    this.addBackground(box, style);
    for (const child of element.childNodes) {
      if (child instanceof Element) this.add(child);
      else if (child instanceof Text) this.addText(child, style);
    }
  }

  private boxOf(thing: Element | Range): Box {
    const { x, y, width, height } = thing.getBoundingClientRect();
    return { x: x - this.origin.x, y: y - this.origin.y, width, height };
  }

  private addSvg(svg: SVGSVGElement, box: Box, style: CSSStyleDeclaration): void {
    const copy = svg.cloneNode(true) as SVGSVGElement;
    for (const unwanted of copy.querySelectorAll(LEFT_OUT)) unwanted.remove();
    // It would keep plotly's lines at screen width in a larger picture.
    for (const line of copy.querySelectorAll<SVGElement>('[style]'))
      line.style.removeProperty('vector-effect');
    const viewBox = svg.getAttribute('viewBox') ?? undefined;
    this.shapes.push(svgElement('svg', { ...box, viewBox, color: style.color }, ...copy.childNodes));
  }

  private addCanvas(canvas: HTMLCanvasElement, box: Box): void {
    const pen = new SvgPen();
    this.shapes.push(
      repaint(canvas, pen)
        ? svgElement('svg', { ...box }, ...pen.elements)
        : svgElement('image', { ...box, href: canvas.toDataURL() }),
    );
  }

  private addBackground(box: Box, style: CSSStyleDeclaration): void {
    const colours = style.backgroundImage.match(/rgba?\([^)]*\)/g) ?? [];
    let fill = colours[0] ?? style.backgroundColor;
    if (style.backgroundImage.startsWith('linear-gradient')) {
      const id = `ramp${this.shapes.length}`;
      const stops = colours.map((colour, k) =>
        svgElement('stop', { offset: k / (colours.length - 1), 'stop-color': colour }),
      );
      this.shapes.push(svgElement('linearGradient', { id }, ...stops));
      fill = `url(#${id})`;
    }
    if (fill === 'rgba(0, 0, 0, 0)') return;
    const border = parseFloat(style.borderTopWidth);
    const rx = Math.min(parseFloat(style.borderTopLeftRadius), box.height / 2);
    const stroke = border > 0 ? style.borderTopColor : undefined;
    this.shapes.push(svgElement('rect', { ...box, rx, fill, stroke, 'stroke-width': border }));
  }

  /** One text element per line on screen. */
  private addText(text: Text, style: CSSStyleDeclaration): void {
    const lines: { box: Box; from: number; to: number }[] = [];
    const range = document.createRange();
    for (const { index, 0: word } of text.data.matchAll(/\S+/g)) {
      range.setStart(text, index);
      range.setEnd(text, index + word.length);
      const box = this.boxOf(range);
      const last = lines.at(-1);
      if (last && Math.abs(last.box.y - box.y) < 1) last.to = index + word.length;
      else lines.push({ box, from: index, to: index + word.length });
    }
    for (const { box, from, to } of lines) {
      const attributes = {
        x: box.x,
        y: box.y + 0.72 * box.height,
        fill: style.color,
        'font-size': parseFloat(style.fontSize),
        'font-weight': style.fontWeight,
        'font-style': style.fontStyle,
      };
      this.shapes.push(svgElement('text', attributes, text.data.slice(from, to)));
    }
  }
}

export async function cardToSvg(card: HTMLElement): Promise<Blob> {
  const frame = card.getBoundingClientRect();
  const tracing = new Tracing(frame);
  for (const child of card.children) tracing.add(child);
  const [width, height] = [Math.ceil(frame.width) + 2 * PADDING, Math.ceil(frame.height) + 2 * PADDING];
  const corner = { x: -PADDING, y: -PADDING, width, height };
  const svg = svgElement(
    'svg',
    { width, height, viewBox: Object.values(corner).join(' '), 'font-family': FONT },
    svgElement('title', {}, card.ariaLabel ?? ''),
    svgElement('rect', { ...corner, fill: getComputedStyle(card).backgroundColor }),
    ...tracing.shapes,
    svgElement('style', {}, await embeddedFonts()),
  );
  return new Blob([new XMLSerializer().serializeToString(svg)], { type: 'image/svg+xml' });
}

export async function cardToPng(card: HTMLElement): Promise<Blob> {
  const image = new Image();
  image.src = URL.createObjectURL(await cardToSvg(card));
  try {
    await image.decode();
    const canvas = new OffscreenCanvas(PNG_SCALE * image.width, PNG_SCALE * image.height);
    canvas.getContext('2d')!.drawImage(image, 0, 0, canvas.width, canvas.height);
    return await canvas.convertToBlob();
  } finally {
    URL.revokeObjectURL(image.src);
  }
}
