/** Whatever draws inside a card tells the card its numbers. They are read only when they are wanted. */
import { createContext, useContext, useEffect } from 'react';
import { type Dataset, summarise } from './dataset';

/** Milliseconds between summaries while a plot keeps changing. */
const SUMMARY_INTERVAL = 600;
const MOST_SUMMARISED = 8;

type Source = () => Dataset[];

/** A card takes its numbers from the first of these that has any. */
const ORIGINS = ['plotted', 'flown', 'traced'] as const;
type Origin = (typeof ORIGINS)[number];

export class PlotData {
  private readonly sources = new Map<Source, Origin>();
  private readonly onSummary: (summary: string) => void;
  private isWaiting = false;

  constructor(onSummary: (summary: string) => void) {
    this.onSummary = onSummary;
  }

  /** Returns what takes the source away again. */
  add(source: Source, origin: Origin): () => void {
    this.sources.set(source, origin);
    this.summariseSoon();
    return () => {
      this.sources.delete(source);
      this.summariseSoon();
    };
  }

  read(): Dataset[] {
    for (const wanted of ORIGINS) {
      const found = [...this.sources].flatMap(([source, origin]) => (origin === wanted ? source() : []));
      if (found.length > 0) return found.sort((a, b) => Number('field' in b) - Number('field' in a));
    }
    return [];
  }

  private summariseSoon(): void {
    if (this.isWaiting) return;
    this.isWaiting = true;
    setTimeout(() => {
      this.isWaiting = false;
      const all = this.read();
      const rest = all.length - MOST_SUMMARISED;
      const sentences = all.slice(0, MOST_SUMMARISED).map(summarise);
      this.onSummary([...sentences, ...(rest > 0 ? [`${rest} more are in the data table.`] : [])].join(' '));
    }, SUMMARY_INTERVAL);
  }
}

export const PlotDataContext = createContext<PlotData | undefined>(undefined);

export function usePlotData(source: Source, origin: Origin = 'plotted'): void {
  const data = useContext(PlotDataContext);
  useEffect(() => data?.add(source, origin), [data, source, origin]);
}
