/** Solves a lesson's screen, and offers what its checks read. */
import { Study } from '../../src/study/study';
import { stress } from '../../src/study/stress/stress';
import { withParameters } from '../../src/study/variation';
import { valueAt } from '../../src/ui/state/edit';
import { readRequest } from '../../src/ui/stress/form';

const solved = new Map();

async function solve(scenario) {
  const study = new Study(scenario);
  for (const [k, run] of study.runs.entries()) {
    const key = JSON.stringify([scenario.problem, scenario.starts, scenario.duration, scenario.runs[k]]);
    if (!solved.has(key)) {
      await run.start();
      run.advance(Infinity);
      if (!run.solution?.converged) throw new Error(run.state().error ?? run.solution.warnings.join(' '));
      solved.set(key, run);
    }
    study.runs[k] = solved.get(key);
  }
  return study;
}

function remembered(compute) {
  const known = new Map();
  return (key = 0) => known.get(key) ?? known.set(key, compute(key)).get(key);
}

function finish(work) {
  for (;;) {
    const { done, value } = work.next();
    if (done) return value;
  }
}

function runReadings(study, run, view) {
  const { solution, setting } = run;
  const { stateCount: n, controlCount: m } = setting.model;
  const flight = remembered((start) => run.fly(start));
  return {
    iterations: solution.iterations,
    residuals: run.state().history.map(({ residual }) => residual),
    metric(name) {
      if (name in solution.metrics) return solution.metrics[name];
      throw new Error(`No metric ${name} among ${Object.keys(solution.metrics)}`);
    },
    option: (name) => run.plan.options[name],
    value: (x) => solution.value(Float64Array.from(x), 0),
    control(x) {
      const u = new Float64Array(m);
      solution.control(Float64Array.from(x), 0, u);
      return u[0];
    },
    cost: (start) => flight(start).cost,
    outcome: (start) => flight(start).outcome,
    path(start) {
      const { times, states, controls, costs } = flight(start);
      return Array.from(times, (t, k) => ({
        t,
        x: Array.from(states.subarray(k * n, (k + 1) * n)),
        u: controls[k * m],
        paid: costs[k],
      }));
    },
    figure: (title) => Array.from(solution.figures.find((figure) => figure.title === title).series[0].y),
    update(control) {
      const point = Float64Array.from(view['microscope.point'].split('_'), Number);
      return solution.lens.examine(
        solution.lens.stored(),
        point,
        0,
        control === undefined ? undefined : [control],
      );
    },
    stress: remembered(() => finish(stress(study.scenario, run, readRequest(study, view, 0)))),
  };
}

export async function readingsOf({ scenario, view }) {
  const study = await solve(scenario);
  const runs = study.runs.map((run) => runReadings(study, run, view));
  return {
    ...runs[0],
    runs,
    given(path) {
      const found = valueAt({ ...scenario, parameters: scenario.problem.parameters, view }, path.split('/'));
      return Number(found?.value ?? found);
    },
    fits(method, parameters) {
      const { summary } = parameters ? new Study(withParameters(scenario, parameters, () => [])) : study;
      return !summary.methods.find(({ id }) => id === method).whyNot;
    },
    heavy: study.summary.heavy,
  };
}
