import { create } from 'zustand';
import { useRoom } from './room';

/** As in layout.css. */
const narrow = matchMedia('(width < 800px)');

function initial(): { foldable: boolean; open: boolean } {
  const { mode } = useRoom.getState();
  const foldable = narrow.matches || mode === 'present';
  return { foldable, open: !foldable };
}

/** On a phone and on a projector the plots come first, and the problem is folded away. */
export const useSidebar = create(initial);
narrow.addEventListener('change', () => useSidebar.setState(initial()));
useRoom.subscribe(({ mode }, before) => {
  if (mode !== before.mode) useSidebar.setState(initial());
});

export const toggleSidebar = (): void => useSidebar.setState(({ open }) => ({ open: !open }));
