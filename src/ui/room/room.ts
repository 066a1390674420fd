/** How the page is put before its audience. It outlasts a change of problem, so it is no part of the view. */
import { create } from 'zustand';

/** What an embedded page may show. The keys are in links. */
export const CONTROLS = {
  parameters: 'Parameter sliders',
  starts: 'Movable start',
  timeline: 'Timeline',
  slices: 'Slice controls',
  verdict: 'Verdict',
  solver: 'Solver buttons',
  problem: 'Equations',
  methods: 'Methods',
  editor: 'Editor',
  pages: 'Page tabs',
  examples: 'Examples',
  share: 'Share and export',
} as const;

export type Control = keyof typeof CONTROLS;

export interface Room {
  mode: 'lab' | 'present' | 'embed';
  /** Of an embedded page: its controls, and its plots as `page.plot`. A page with none listed shows all. */
  controls: readonly Control[];
  plots: readonly string[];
  /** The plot that fills the screen, as `page.plot`. */
  full?: string;
}

export const DEFAULT_ROOM: Room = {
  mode: 'lab',
  controls: ['parameters', 'starts', 'timeline', 'slices', 'verdict'],
  plots: [],
};

export const useRoom = create<Room>(() => DEFAULT_ROOM);

export const shows = ({ mode, controls }: Room, control: Control): boolean =>
  mode !== 'embed' || controls.includes(control);

export const useShows = (control: Control): boolean => useRoom((room) => shows(room, control));

/** Bare numbers are left out, so that "V at iteration 3" is still the same plot at the next one. */
export function plotId(page: string, title: string): string {
  const words = title.toLowerCase().match(/\p{L}[\p{L}\p{N}]*/gu) ?? [];
  return `${page}.${words.join('-')}`;
}

export function showsPlot({ mode, plots }: Room, id: string): boolean {
  const page = id.slice(0, id.indexOf('.') + 1);
  return mode !== 'embed' || plots.includes(id) || !plots.some((plot) => plot.startsWith(page));
}
