import { type ReactElement, useState } from 'react';
import { plotsOnPage } from '../room/full-screen';
import { type Control, CONTROLS, type Room } from '../room/room';

interface ChecksProps<Id> {
  legend: string;
  items: { id: Id; title: string }[];
  chosen: readonly Id[];
  /** So many stay chosen. */
  least?: number;
  onChange(chosen: Id[]): void;
}

function Checks<Id extends string>(props: ChecksProps<Id>): ReactElement {
  const { legend, items, chosen, least = 0, onChange } = props;
  const toggled = (changed: Id): Id[] =>
    items.map(({ id }) => id).filter((id) => chosen.includes(id) !== (id === changed));
  return (
    <fieldset className="checks">
      <legend>{legend}</legend>
      {items.map(({ id, title }) => (
        <label key={id}>
          <input
            type="checkbox"
            checked={chosen.includes(id)}
            disabled={toggled(id).length < least}
            onChange={() => onChange(toggled(id))}
          />
          {title}
        </label>
      ))}
    </fieldset>
  );
}

const CONTROL_ITEMS = Object.entries(CONTROLS).map(([id, title]) => ({ id: id as Control, title }));

export function EmbedChoices({ room, onChange }: { room: Room; onChange(room: Room): void }): ReactElement {
  const [plots] = useState(plotsOnPage);
  return (
    <>
      {plots.length > 0 && (
        <Checks
          legend="Plots in the frame"
          items={plots}
          chosen={room.plots}
          least={1}
          onChange={(chosen) => onChange({ ...room, plots: chosen })}
        />
      )}
      <Checks
        legend="Controls in the frame"
        items={CONTROL_ITEMS}
        chosen={room.controls}
        onChange={(controls) => onChange({ ...room, controls })}
      />
    </>
  );
}
