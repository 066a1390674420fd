/** Where the user has put the eye of a 3-D view. plotly would forget it in mid-drag, and after any touch. */
import type { Camera } from 'plotly.js';
import { clamp } from '../../numerics/axis';

interface Drawn extends HTMLElement {
  _fullLayout?: { scene?: { _scene?: { getCamera(): Camera } } };
}

/** In radians. Straight above, left and right would lose their meaning. */
const STEEPEST = 1.5;

export const liveCamera = (element: Drawn): Camera | undefined =>
  element._fullLayout?.scene?._scene?.getCamera();

/** The camera moved round its centre, by angles in radians. */
export function turned(camera: Camera, sideways: number, upward: number): Camera {
  const [x, y, z] = (['x', 'y', 'z'] as const).map((k) => (camera.eye[k] ?? 0) - (camera.center[k] ?? 0));
  const distance = Math.hypot(x, y, z);
  const azimuth = Math.atan2(y, x) + sideways;
  const elevation = clamp(Math.asin(z / distance) + upward, -STEEPEST, STEEPEST);
  const { x: x0 = 0, y: y0 = 0, z: z0 = 0 } = camera.center;
  const eye = {
    x: x0 + distance * Math.cos(elevation) * Math.cos(azimuth),
    y: y0 + distance * Math.cos(elevation) * Math.sin(azimuth),
    z: z0 + distance * Math.sin(elevation),
  };
  return { ...camera, eye, up: { x: 0, y: 0, z: 1 } };
}
