import { expose, transfer } from 'comlink';
import { provideThreads, serveOrders } from '../study/colleagues';
import type { Flight } from '../study/results';
import type { Listener, SessionEvent } from './protocol';
import { type Flights, Session } from './session';
import { TaskHost } from './task-host';
import { startThread } from './threads';

type Numbers = Float64Array | undefined;

const arraysOfFlight = (flight: Flight | undefined): Numbers[] =>
  flight ? [flight.states, flight.controls, flight.path, flight.profiles, flight.referenceProfiles] : [];

/** Only arrays made for this message: those of a solution's own figures stay in the worker, and are copied. */
function arraysOfEvent(event: SessionEvent): Numbers[] {
  if (event.kind !== 'report') return [];
  const { picture, flights } = event;
  return [
    picture?.value,
    ...(picture?.controls ?? []),
    ...flights.flatMap(({ flight }) => arraysOfFlight(flight)),
  ];
}

function handOver<T>(message: T, arrays: Numbers[]): T {
  return transfer(message, [...new Set(arrays.flatMap((array) => (array ? [array.buffer] : [])))]);
}

class TransferringSession extends Session {
  override connect(listener: Listener): void {
    super.connect((event) => listener(handOver(event, arraysOfEvent(event))));
  }

  override async fly(id: number, state: number[]): Promise<Flights> {
    const flights = await this.flyInSlices(id, state);
    return flights && handOver(flights, flights.flatMap(arraysOfFlight));
  }
}

if (self.name === 'colleague') {
  const obey = serveOrders((reply) => self.postMessage(reply));
  self.addEventListener('message', ({ data }) => obey(data));
} else {
  provideThreads(startThread);
  expose(self.name === 'tasks' ? new TaskHost() : new TransferringSession());
}
