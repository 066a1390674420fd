import { createContext, useContext } from 'react';
import type { Range } from './range';

/** The rectangle inside a plot's axes, in pixels, and the map between it and the data. */
export interface Frame {
  left: number;
  top: number;
  width: number;
  height: number;
  em: number;
  xRange: Range;
  yRange: Range;
  /** The titles of the axes, across and up. */
  labels?: readonly [string, string];
}

export const FrameContext = createContext<Frame | undefined>(undefined);
export const useFrame = (): Frame => useContext(FrameContext)!;

export const toPixelX = ({ width, xRange: [min, max] }: Frame, x: number): number =>
  ((x - min) / (max - min)) * width;
export const toPixelY = ({ height, yRange: [min, max] }: Frame, y: number): number =>
  ((max - y) / (max - min)) * height;
export const toDataX = ({ width, xRange: [min, max] }: Frame, pixel: number): number =>
  min + (pixel / width) * (max - min);
export const toDataY = ({ height, yRange: [min, max] }: Frame, pixel: number): number =>
  max - (pixel / height) * (max - min);
