import { classic, measureCold } from './support';

const IDS = ['van-der-pol', 'pendulum', 'heat', 'burgers'];

export function benchExamples(): void {
  const seconds = IDS.map((id) => measureCold(classic(id)).seconds);
  console.log('The four main examples, all their runs, beside Van der Pol');
  IDS.forEach((id, i) =>
    console.log(
      `  ${id.padEnd(20)} ${seconds[i].toFixed(2)} s, ratio ${(seconds[i] / seconds[0]).toFixed(1)}`,
    ),
  );
}
