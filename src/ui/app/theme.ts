import { create } from 'zustand';
import { useRoom } from '../room/room';

export interface Theme {
  name: 'light' | 'dark';
  ink: string;
  muted: string;
  grid: string;
  paper: string;
  /** One colour per run, after Okabe and Ito's colour-blind-safe set. */
  runs: readonly string[];
  /** Lines are drawn so many times as wide as usual. */
  weight: number;
}

type Colours = Omit<Theme, 'weight'>;

const PRESENTING_WEIGHT = 1.5;

/** Canvases and plotly need these as values; the style sheets get them as custom properties. */
const THEMES: Record<Theme['name'], Colours> = {
  light: {
    name: 'light',
    ink: '#1b222c',
    muted: '#566070',
    grid: '#e2e5ea',
    paper: '#ffffff',
    runs: ['#d55e00', '#0072b2', '#009e73', '#cc79a7', '#b88400', '#3d9fd6', '#555555'],
  },
  dark: {
    name: 'dark',
    ink: '#e9edf3',
    muted: '#a3adbb',
    grid: '#333b48',
    paper: '#1a2029',
    runs: ['#ff8636', '#56b4e9', '#2fc79b', '#e59ac4', '#f0e442', '#8f9bff', '#c4c4c4'],
  },
};

export const FONT = '"Source Sans 3 Variable", system-ui, sans-serif';
const STORAGE_KEY = 'bellman-lab.theme';
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

function preferred(): Colours {
  try {
    const saved = localStorage.getItem(STORAGE_KEY);
    if (saved === 'light' || saved === 'dark') return THEMES[saved];
  } catch {
    // Without storage, the system's theme is all there is to go by.
  }
  return systemIsDark.matches ? THEMES.dark : THEMES.light;
}

function applyTheme(theme: Theme): void {
  const root = document.documentElement;
  root.dataset.theme = theme.name;
  for (const key of ['ink', 'muted', 'grid', 'paper'] as const)
    root.style.setProperty(`--${key}`, theme[key]);
}

export const useTheme = create<Theme>(() => ({ ...preferred(), weight: 1 }));
applyTheme(useTheme.getState());
useTheme.subscribe(applyTheme);
systemIsDark.addEventListener('change', () => useTheme.setState(preferred()));
useRoom.subscribe(({ mode }, before) => {
  if (mode === before.mode) return;
  document.documentElement.dataset.mode = mode;
  useTheme.setState({ weight: mode === 'present' ? PRESENTING_WEIGHT : 1 });
});

export function toggleTheme(): void {
  const name = useTheme.getState().name === 'dark' ? 'light' : 'dark';
  useTheme.setState(THEMES[name]);
  try {
    localStorage.setItem(STORAGE_KEY, name);
  } catch {
    // The choice then lasts for this visit.
  }
}

export const runColour = (theme: Theme, run: number): string => theme.runs[run % theme.runs.length];
