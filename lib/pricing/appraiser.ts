/** Says what an estimator's sums come to, and which of its figures are in doubt. */
import type { Computation } from '../core/computation.js';
import { quote, type Warning } from '../errors.js';
import type { Estimate } from '../math/statistics.js';
import type { Pilot } from './directions/pilot.js';
import { ALL_ZERO, NO_VARIATION } from './doubts.js';
import type { Estimator } from './estimator.js';
import { estimateOf, type Figure, onlySteps } from './figures.js';
import {
  excessOf,
  type GreekEstimate,
  type GreeksTolerance,
  isNoisy,
  isVague,
  noisyWarning,
} from './greeks/precision.js';
import type { Reader, Sums } from './readings.js';
import type { Sampling } from './sampling.js';
import type { Appraisal } from './standing.js';

const MOST_NAMED = 5;

function namesOf(figures: readonly Figure[]): string {
  const names = figures.slice(0, MOST_NAMED).map(({ key }) => quote(key.replace(/^outputs\./, '')));
  if (figures.length > MOST_NAMED) names.push(`${figures.length - MOST_NAMED} more`);
  return names.join(', ');
}

export class Appraiser {
  constructor(
    private readonly estimator: Estimator,
    private readonly reader: Reader,
    private readonly pilot: Pilot,
    private readonly sampling: Sampling,
    private readonly tolerance?: GreeksTolerance,
    private readonly ofSteps = false,
  ) {}

  estimate(figure: Figure, sums: Sums): Estimate {
    const reading = this.reader.read(figure, sums);
    return estimateOf(this.ofSteps ? onlySteps(reading) : reading, this.sampling.confidence);
  }

  /**
   * Whether a payoff may differ in a window too narrow to be met: neither the audit nor the run ever saw
   * it vary. Preintegration leaves no such window, as it crosses every jump and kink on each path.
   */
  private isUnseen(figure: Figure, { value, standardError }: Estimate): boolean {
    const { outputs, gentle, recipe } = this.estimator;
    if (recipe.preintegration) return false;
    if (standardError === null || standardError > 2e-12 * Math.abs(value)) return false;
    return figure.outputs.every(
      (key) =>
        typeof outputs.get(key) !== 'number' &&
        !gentle.has(key) &&
        !this.reader.findingOf(key)?.varies,
    );
  }

  doubtAbout(figure: Figure, estimate: Estimate, sums: Sums): Warning | undefined {
    if (figure.outputs.every((key) => typeof this.estimator.outputs.get(key) === 'number'))
      return undefined;
    if (estimate.value === 0 && this.reader.read(figure, sums).means.every((mean) => mean === 0))
      return ALL_ZERO;
    return this.isUnseen(figure, estimate) ? NO_VARIATION : undefined;
  }

  /** The trade's value, or what it is usually worth on a path if that is more. */
  private *sizeOf({ value }: Estimate): Computation<number> {
    return Math.max(Math.abs(value), yield* this.pilot.usualSize());
  }

  private *noisyAmong(greeks: GreekEstimate[], estimate: Estimate): Computation<Figure[]> {
    if (!greeks.some(isVague)) return [];
    const size = yield* this.sizeOf(estimate);
    return greeks.filter((greek) => isNoisy(greek, size)).map(([figure]) => figure);
  }

  *appraise(sums: Sums): Computation<Appraisal> {
    const { estimator, tolerance } = this;
    const estimate = this.estimate(estimator.figures[0], sums);
    const doubt = this.doubtAbout(estimator.figures[0], estimate, sums);
    if (typeof this.sampling.goal === 'number') return { estimate, doubt };
    const greeks = estimator.greekFigures.map(
      (figure): GreekEstimate => [figure, this.estimate(figure, sums)],
    );
    let excess = 0;
    if (tolerance !== undefined && greeks.length > 0) {
      const size = yield* this.sizeOf(estimate);
      for (const greek of greeks) excess = Math.max(excess, excessOf(greek, tolerance, size));
    }
    const wantsMore = (yield* this.noisyAmong(greeks, estimate)).length > 0;
    return { estimate, doubt, excess, wantsMore };
  }

  /** Of the figures other than the value. */
  *warningsAbout(estimates: ReadonlyMap<string, Estimate>): Computation<Warning[]> {
    const { figures, greekFigures } = this.estimator;
    const of = ({ key }: Figure): Estimate => estimates.get(key) as Estimate;
    const warnings: Warning[] = [];
    const named = figures.slice(1, 1 + this.pilot.trade.outputs.length);
    const unseen = named.filter((figure) => this.isUnseen(figure, of(figure)));
    if (unseen.length > 0) {
      const message = `no path, however extreme, changed ${namesOf(unseen)}, so a zero error bar there may hide a narrow event`;
      warnings.push({ code: 'no-variation-in-outputs', message });
    }
    const greeks = greekFigures.map((figure): GreekEstimate => [figure, of(figure)]);
    const noisy = yield* this.noisyAmong(greeks, of(figures[0]));
    return noisy.length > 0 ? [...warnings, noisyWarning(namesOf(noisy))] : warnings;
  }
}
