import type { Pen } from '../plot/layer';
import { type Attributes, svgElement } from './svg-element';

const point = (x: number, y: number): string => `${+x.toFixed(2)} ${+y.toFixed(2)}`;

/** Stands in for a canvas, so that a layer's lines are exported as lines and not as pixels. */
export class SvgPen implements Pen {
  readonly elements: SVGElement[] = [];
  fillStyle: Pen['fillStyle'] = '#000';
  strokeStyle: Pen['strokeStyle'] = '#000';
  lineWidth = 1;
  lineCap: Pen['lineCap'] = 'round';
  globalAlpha = 1;
  private dashes: number[] = [];
  private path = '';

  beginPath(): void {
    this.path = '';
  }

  moveTo(x: number, y: number): void {
    this.path += `M${point(x, y)}`;
  }

  lineTo(x: number, y: number): void {
    this.path += `${this.path ? 'L' : 'M'}${point(x, y)}`;
  }

  closePath(): void {
    this.path += 'Z';
  }

  arc(x: number, y: number, radius: number, from: number, to: number): void {
    const at = (angle: number): [number, number] => [
      x + radius * Math.cos(angle),
      y + radius * Math.sin(angle),
    ];
    this.lineTo(...at(from));
    // One SVG arc cannot close a circle.
    for (const angle of [(from + to) / 2, to])
      this.path += `A${point(radius, radius)} 0 0 1 ${point(...at(angle))}`;
  }

  setLineDash(dashes: Iterable<number>): void {
    this.dashes = [...dashes];
  }

  fill(): void {
    this.addPath({ fill: String(this.fillStyle) });
  }

  stroke(): void {
    this.addPath({
      fill: 'none',
      stroke: String(this.strokeStyle),
      'stroke-width': this.lineWidth,
      'stroke-linecap': this.lineCap,
      'stroke-linejoin': 'round',
      'stroke-dasharray': this.dashes.join(' ') || undefined,
    });
  }

  drawImage(image: OffscreenCanvas, x: number, y: number): void {
    const { width, height } = image;
    const canvas = Object.assign(document.createElement('canvas'), { width, height });
    canvas.getContext('2d')!.drawImage(image, 0, 0);
    this.elements.push(svgElement('image', { x, y, width, height, href: canvas.toDataURL() }));
  }

  private addPath(style: Attributes): void {
    if (this.path)
      this.elements.push(svgElement('path', { d: this.path, opacity: this.globalAlpha, ...style }));
  }
}
