import type { Method } from '../method';

/** What the neighbours of optimal control declare alike. None of them finds a feedback. */
export const RELATED = {
  family: 'Related problems',
  extensions: [],
  suitability: () => undefined,
} satisfies Partial<Method>;

export const onlyFor = (what: string) => (): string => `is only for ${what}; open one of its examples`;
