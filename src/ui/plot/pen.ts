type Styles = 'fillStyle' | 'strokeStyle' | 'lineWidth' | 'lineCap' | 'globalAlpha' | 'setLineDash';
type Outlines = 'beginPath' | 'moveTo' | 'lineTo' | 'closePath';

/** The part of a canvas that a layer may use, because it can also be written as SVG. */
export interface Pen extends Pick<CanvasRenderingContext2D, Styles | Outlines> {
  arc(x: number, y: number, radius: number, from: number, to: number): void;
  fill(): void;
  stroke(): void;
  drawImage(image: OffscreenCanvas, x: number, y: number): void;
}

/** From now on the pen strokes so many times as wide as it is asked to. */
export function weighted(pen: Pen, weight: number): Pen {
  const { stroke } = Object.getPrototypeOf(pen) as Pen;
  pen.stroke = () => {
    const asked = pen.lineWidth;
    pen.lineWidth = asked * weight;
    stroke.call(pen);
    pen.lineWidth = asked;
  };
  return pen;
}
