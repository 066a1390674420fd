/** Whatever draws inside a card tells the card its numbers. They are read only when they are wanted. */
import { createContext, useContext, useEffect } from 'react';
import { type Dataset, summarise } from './dataset';

/** Milliseconds between summaries while a plot keeps changing. */
const SUMMARY_INTERVAL = 600;
const MOST_SUMMARISED = 8;

type Source = () => Dataset[];

export class PlotData {
  /** To whether the source is only a last resort. */
  private readonly sources = new Map<Source, boolean>();
  private readonly onSummary: (summary: string) => void;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(onSummary: (summary: string) => void) {
    this.onSummary = onSummary;
  }

  /** Returns what takes the source away again. */
  add(source: Source, isLastResort: boolean): () => void {
    this.sources.set(source, isLastResort);
    this.summariseSoon();
    return () => {
      this.sources.delete(source);
      this.summariseSoon();
    };
  }

  read(): Dataset[] {
    const from = (lastResort: boolean): Dataset[] =>
      [...this.sources].flatMap(([source, kind]) => (kind === lastResort ? source() : []));
    const named = from(false);
    return (named.length > 0 ? named : from(true)).toSorted(
      (a, b) => Number('field' in b) - Number('field' in a),
    );
  }

  private summariseSoon(): void {
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      const all = this.read();
      const rest = all.length - MOST_SUMMARISED;
      const sentences = all.slice(0, MOST_SUMMARISED).map(summarise);
      this.onSummary([...sentences, ...(rest > 0 ? [`${rest} more are in the data table.`] : [])].join(' '));
    }, SUMMARY_INTERVAL);
  }
}

export const PlotDataContext = createContext<PlotData | undefined>(undefined);

/** A last resort is read only if nothing else in the card has numbers to give. */
export function usePlotData(source: Source, isLastResort = false): void {
  const data = useContext(PlotDataContext);
  useEffect(() => data?.add(source, isLastResort), [data, source, isLastResort]);
}
