export const SVG = 'http://www.w3.org/2000/svg';

export type Attributes = Record<string, string | number | undefined>;

/** Built through the DOM, so that a user's text can only ever be text. */
export function svgElement(
  tag: string,
  attributes: Attributes = {},
  ...children: (Node | string)[]
): SVGElement {
  const element = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined)
      element.setAttribute(name, String(typeof value === 'number' ? +value.toFixed(3) : value));
  }
  element.append(...children);
  return element;
}
