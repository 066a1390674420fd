/** plotly.js, loaded when the first plot needs it, and drawn a plot at a time so that the page stays alive. */
import type { Camera, Config, Data, Layout } from 'plotly.js';
import { liveCamera, turned } from './camera';

type Plotly = typeof import('plotly.js/lib/core');

export interface Drawing {
  data: Data[];
  layout: Partial<Layout>;
}

const CONFIG: Partial<Config> = { displayModeBar: false, typesetMath: false, doubleClick: false };
/** The page gets this multiple of each redraw's time to itself. */
const REST = 1.5;

let core: Promise<Plotly> | undefined;
let withSurface: Promise<Plotly> | undefined;

function loadCore(): Promise<Plotly> {
  return (core ??= import('plotly.js/lib/core').then((module) => module.default));
}

function loadSurface(): Promise<Plotly> {
  return (withSurface ??= Promise.all([loadCore(), import('plotly.js/lib/surface')]).then(
    ([plotly, trace]) => {
      plotly.register(trace.default as Parameters<Plotly['register']>[0]);
      return plotly;
    },
  ));
}

/** Of the last 3-D view, for the one that replaces it. */
let lastCamera: Camera | undefined;

const queue = new Map<HTMLElement, { drawing: Drawing; onError(error: unknown): void }>();
let draining = false;

async function drain(): Promise<void> {
  draining = true;
  for (const [element, { drawing, onError }] of queue) {
    let spent = 0;
    try {
      const plotly = await (drawing.data.some(({ type }) => type === 'surface') ? loadSurface() : loadCore());
      const latest = queue.get(element)?.drawing;
      queue.delete(element);
      if (!latest) continue;
      const isRedraw = element.hasChildNodes();
      const began = performance.now();
      const layout = structuredClone(latest.layout);
      if (layout.scene) layout.scene.camera = liveCamera(element) ?? lastCamera ?? layout.scene.camera;
      await plotly.react(element, latest.data, layout, CONFIG);
      if (isRedraw) spent = performance.now() - began;
    } catch (error) {
      queue.delete(element);
      onError(error);
    }
    await new Promise((resolve) => setTimeout(resolve, Math.min(100, REST * spent)));
  }
  draining = false;
}

/** Of several drawings that wait for one element, only the last is drawn. */
export function draw(element: HTMLElement, drawing: Drawing, onError: (error: unknown) => void): void {
  queue.set(element, { drawing, onError });
  if (!draining) void drain();
}

/** Moves the eye of a 3-D view round the scene, by angles in radians. */
export async function turn(element: HTMLElement, sideways: number, upward: number): Promise<void> {
  const plotly = await loadCore();
  const camera = liveCamera(element);
  if (camera)
    await plotly.relayout(element, { 'scene.camera': turned(camera, sideways, upward) } as Partial<Layout>);
}

export function purge(element: HTMLElement): void {
  lastCamera = liveCamera(element) ?? lastCamera;
  queue.delete(element);
  if (!element.hasChildNodes()) return;
  const scenes = [...element.querySelectorAll<HTMLCanvasElement>('.gl-container canvas')];
  void core?.then((plotly) => {
    plotly.purge(element);
    // Browsers allow few WebGL contexts, and would keep these until the next garbage collection.
    for (const canvas of scenes)
      canvas.getContext('webgl')?.getExtension('WEBGL_lose_context')?.loseContext();
  });
}
