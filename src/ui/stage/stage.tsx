import { createElement, type ReactElement, useEffect, useMemo, useRef, useState } from 'react';
import { FlightData } from '../access/flight-data';
import { useShows } from '../room/room';
import { RunLegend } from '../runs/run-tag';
import type { Result } from '../state/result';
import { useLab } from '../state/store';
import { Card } from '../widgets/card';
import { Car } from './car';
import { Plate, Profile } from './field-stage';
import { Flock } from './flock';
import { Hill } from './hill';
import { Mass } from './mass';
import { MovingPoint } from './moving-point';
import { CartPole, Pendulum } from './pendulum';
import { RoleFields, SCENE_TITLES, ScenePicker } from './scene-picker';
import { Sketchpad } from './sketchpad';
import './stage.css';
import { stagingOf } from './staging';

/** Brings the stage on screen when it begins to play. */
function Spotlight(): ReactElement {
  const element = useRef<HTMLDivElement>(null);
  const playing = useLab((state) => state.playing);
  useEffect(() => {
    if (playing) element.current?.scrollIntoView({ block: 'nearest' });
  }, [playing]);
  return <div ref={element} className="spotlight" />;
}

const SCENES = {
  pendulum: Pendulum,
  'cart-pole': CartPole,
  spring: Mass,
  mass: Mass,
  car: Car,
  hill: Hill,
  flock: Flock,
  particles: MovingPoint,
};

export function Stage({ result }: { result: Result }): ReactElement {
  const { scenario, summary } = result;
  const { field } = summary;
  const staging = useMemo(() => stagingOf(scenario), [scenario]);
  const [isOpened, setOpened] = useState(false);
  const isFaulty = useLab(({ issues }) => issues.some(({ path }) => path[0] === 'stage'));
  const open = isOpened || isFaulty;
  const [wantsToDraw, setDrawing] = useState(false);
  const canDraw = useShows('starts') && field?.space.length === 1;
  const isDrawing = canDraw && wantsToDraw;
  const drawButton = canDraw && (
    <div className="scene-picker">
      <button aria-pressed={isDrawing} onClick={() => setDrawing(!isDrawing)}>
        Draw the start
      </button>
    </div>
  );
  useEffect(() => useLab.subscribe(({ playing }) => playing && setDrawing(false)), []);
  return (
    <Card
      title="Stage"
      description={`${staging ? SCENE_TITLES[staging.spec.kind] : 'The field'}, at the time on the timeline.`}
      aside={
        staging ? <ScenePicker staging={staging} open={open} onToggle={() => setOpened(!open)} /> : drawButton
      }
      footer={<RunLegend result={result} />}
    >
      {staging && open && <RoleFields staging={staging} />}
      {staging && createElement(SCENES[staging.spec.kind], { result, staging })}
      {field &&
        createElement(isDrawing ? Sketchpad : field.space.length === 1 ? Profile : Plate, { result, field })}
      <FlightData result={result} />
      <Spotlight />
    </Card>
  );
}
