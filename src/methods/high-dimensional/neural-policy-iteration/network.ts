/** V = g(x) + (T − t) · scale · net(t, x), one point at a time. `kernels/network.ts` does the batches of training. */
import type { Model, Vector } from '../../../model/model';
import type { Random } from '../../../numerics/random';
import { inputCount, type NeuralOptions, weightCount } from './options';

export class Network {
  readonly model: Model;
  readonly inputs: number;
  readonly width: number;
  readonly layers: number;
  /** Layer by layer, each neuron's weights followed by its bias. */
  weights: Vector;
  scale = 1;
  /** Of each input after the time: the state that it follows. */
  readonly sources: Int32Array;
  /** The inputs where `encode` was last called, and their first two derivatives by the time or their state. */
  readonly features: Vector;
  readonly slopes: Vector;
  readonly bends: Vector;
  private readonly sines: Vector[];
  private readonly angles: Vector[];
  private readonly adjoints: Vector[];

  constructor(model: Model, options: NeuralOptions, random: Random) {
    const { layers, width } = options;
    const inputs = inputCount(model);
    [this.model, this.inputs, this.width, this.layers] = [model, inputs, width, layers];
    this.sources = Int32Array.from([
      0,
      ...model.states.flatMap(({ periodic }, i) => (periodic ? [i, i] : [i])),
    ]);
    const vectors = (count: number, size: number): Vector[] =>
      Array.from({ length: count }, () => new Float64Array(size));
    [this.features, this.slopes, this.bends] = vectors(3, inputs);
    this.sines = [this.features, ...vectors(layers, width)];
    this.angles = vectors(layers, width);
    this.adjoints = vectors(2, Math.max(width, inputs));

    // Xavier's weights. The paper's zero biases make the network odd, which Gauss–Newton steps are slow to undo.
    const isPlain = options.optimiser === 'adam';
    const draw = (): number => 2 * random.uniform() - 1;
    this.weights = new Float64Array(weightCount(model, options));
    for (let layer = 0, k = 0; layer <= layers; layer++) {
      const [fanIn, neurons] = [layer ? width : inputs, layer < layers ? width : 1];
      const gain = layer === 0 ? options.frequency : layer < layers || isPlain ? 1 : 0.1;
      for (let i = 0; i < neurons; i++) {
        for (let j = 0; j < fanIn; j++) this.weights[k++] = gain * Math.sqrt(6 / (fanIn + neurons)) * draw();
        this.weights[k++] = isPlain || layer === layers ? 0 : draw();
      }
    }
  }

  encode(x: Vector, t: number): void {
    const { features, slopes, bends } = this;
    const { states, horizon } = this.model;
    slopes[0] = 2 / horizon.time;
    features[0] = slopes[0] * t - 1;
    for (let i = 0, k = 1; i < states.length; i++, k++) {
      const { min, max, periodic } = states[i];
      const rate = (periodic ? 2 * Math.PI : 2) / (max - min);
      const offset = rate * (x[i] - (min + max) / 2);
      if (!periodic) {
        features[k] = offset;
        slopes[k] = rate;
        continue;
      }
      const [cos, sin] = [Math.cos(offset), Math.sin(offset)];
      features[k] = cos;
      slopes[k] = -rate * sin;
      bends[k++] = -rate * rate * cos;
      features[k] = sin;
      slopes[k] = rate * cos;
      bends[k] = -rate * rate * sin;
    }
  }

  value(x: Vector, t: number): number {
    const { time } = this.model.horizon;
    return this.model.terminalCost(x, time) + (time - t) * this.scale * this.forward(x, t, this.weights);
  }

  /** Writes ∇V, which may be that of earlier weights. */
  gradient(x: Vector, t: number, p: Vector, weights: Vector = this.weights): void {
    const { width, layers, inputs, model } = this;
    this.forward(x, t, weights);
    let above = this.adjoints[0];
    let below = this.adjoints[1];
    let start = weights.length - width - 1;
    for (let i = 0; i < width; i++) above[i] = weights[start + i];
    for (let layer = layers - 1; layer >= 0; layer--) {
      const fanIn = layer ? width : inputs;
      const angles = this.angles[layer];
      start -= width * (fanIn + 1);
      for (let i = 0; i < width; i++) above[i] *= Math.cos(angles[i]);
      for (let j = 0; j < fanIn; j++) {
        let total = 0;
        for (let i = 0, k = start + j; i < width; i++, k += fanIn + 1) total += above[i] * weights[k];
        below[j] = total;
      }
      const used = above;
      above = below;
      below = used;
    }
    model.derivatives.terminalGradient(x, model.horizon.time, p);
    const factor = (model.horizon.time - t) * this.scale;
    for (let k = 1; k < inputs; k++) p[this.sources[k]] += factor * above[k] * this.slopes[k];
  }

  private forward(x: Vector, t: number, weights: Vector): number {
    const { width, layers } = this;
    this.encode(x, t);
    let k = 0;
    for (let layer = 0; layer < layers; layer++) {
      const below = this.sines[layer];
      const sines = this.sines[layer + 1];
      const angles = this.angles[layer];
      for (let i = 0; i < width; i++) {
        let total = 0;
        for (let j = 0; j < below.length; j++) total += weights[k++] * below[j];
        angles[i] = total + weights[k++];
        sines[i] = Math.sin(angles[i]);
      }
    }
    let output = weights[k + width];
    for (let j = 0; j < width; j++) output += weights[k + j] * this.sines[layers][j];
    return output;
  }
}
