/** Puts off costly work, such as differentiating and compiling, until its result is first wanted. */
export function lazy<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => (made ??= { value: make() }).value;
}
