/** Keeps the address bar and the screen in step, in both directions. */
import { DEFAULT_EXAMPLE, loadExample } from '../../catalog/examples';
import { messageOf } from '../../scenario/input-error';
import { decodeLink, encodeLink } from '../../scenario/link';
import { isTeaching } from '../lessons/pairs';
import { type Room, useRoom } from '../room/room';
import { readRoom, writeRoom } from '../room/room-codec';
import { cautiously } from '../share/caution';
import { isCurrent, type LabState, openScenario, useLab } from '../state/store';
import { readChosen, readView, writeChosen, writeView } from './view-codec';

/** Milliseconds between rewrites. Safari refuses more than 100 in 30 seconds. */
const REWRITE_INTERVAL = 400;

/** The fragment last read or written. Any other in the address bar is the user's, and is yet to be read. */
let known: string | undefined;
let reads = 0;
let resting: ReturnType<typeof setTimeout> | undefined;

/** The link to what is on screen, or nothing while that is not the user's latest scenario. */
function currentFragment(state: LabState, room = useRoom.getState()): string | undefined {
  const { result, scenario, view } = state;
  if (!result || !scenario || !isCurrent(state)) return undefined;
  return encodeLink(result.scenario, {
    chosen: writeChosen(scenario),
    ...writeView(view),
    ...writeRoom(room),
  });
}

/** The link to what is on screen, as it would be shown in `room`. */
export function currentLink(room: Room = useRoom.getState()): string {
  const lastGood = location.hash.replace(/&(mode|show|plots|full)=[^&]*/g, '');
  const pairs = new URLSearchParams(writeRoom(room)).toString();
  const fragment = currentFragment(useLab.getState(), room) ?? `${lastGood || '#'}${pairs && `&${pairs}`}`;
  return new URL(fragment, location.href).href;
}

function write(): void {
  const state = useLab.getState();
  // A damaged link stays in the address bar for as long as the alert speaks of it.
  if (resting || location.hash !== known || (state.trouble && state.solver !== 'crashed')) return;
  const fragment = currentFragment(state);
  if (!fragment || fragment === known) return;
  history.replaceState(null, '', fragment);
  known = location.hash;
  resting = setTimeout(() => {
    resting = undefined;
    write();
  }, REWRITE_INTERVAL);
}

async function read(): Promise<void> {
  const turn = ++reads;
  const fragment = location.hash;
  known = undefined;
  try {
    let link = decodeLink(fragment);
    if (!link.source && isTeaching(link.view))
      link = await (await import('../lessons/place')).expandStep(link.view);
    const { source = { example: DEFAULT_EXAMPLE }, view } = link;
    useRoom.setState(readRoom(view, useRoom.getState()), true);
    const linked = 'scenario' in source ? source.scenario : await loadExample(source.example);
    if (turn !== reads) return;
    const { scenario, inherited } = readChosen(linked, view.chosen);
    const open = (): void => openScenario(scenario, readView(view), inherited);
    if ('scenario' in source) cautiously(open);
    else open();
  } catch (error) {
    const isFirst = !useLab.getState().scenario;
    if (isFirst) openScenario(await loadExample(DEFAULT_EXAMPLE));
    const cause = messageOf(error);
    const instead = isFirst ? 'An example is shown instead.' : 'What you had is still shown.';
    useLab.setState({ trouble: { title: 'This link cannot be opened', message: `${cause} ${instead}` } });
  }
  known = fragment;
}

export function connectAddressBar(): void {
  addEventListener('hashchange', () => void read());
  useLab.subscribe((state, before) => {
    if (
      state.view !== before.view ||
      state.result?.job !== before.result?.job ||
      state.trouble !== before.trouble
    )
      write();
  });
  useRoom.subscribe(write);
  void read();
}
