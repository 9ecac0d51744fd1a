/** Reads figures from the sums of a run, or of a pilot. */
import { type Finding, floorFromReplicates } from './audit.js';
import { type Blend, type Blends, blendedFinding, blendedMeans, remembering } from './blends.js';
import { type Figure, meanAndError, type Reading } from './figures.js';
import { biasOf, type Gaps, gapKeys, type StepBias } from './stepped/bias.js';

/** The relative error of the closed forms inside preintegration and control variates. */
export const ROUNDOFF = 1e-12;

/** The sums of a run so far. */
export interface Sums {
  /** A high and a low part for each replicate and output. */
  totals: Float64Array;
  outputs: number;
  /** In each replicate. */
  points: number;
  samplesPerPoint: number;
}

export function replicateMeans(sums: Sums, output: number): number[] {
  const { totals, outputs, points, samplesPerPoint } = sums;
  const means: number[] = [];
  for (let at = 2 * output; at < totals.length; at += 2 * outputs)
    means.push((totals[at] + totals[at + 1]) / (points * samplesPerPoint));
  return means;
}

/** One term of a multilevel estimate: its replicates' means, and their standard error or its floor. */
export interface Gain {
  means: number[];
  error: number;
}

/** What a reader must know of a stepped model's outputs. */
export interface Levels {
  /** Whether they are extrapolated from their levels. */
  extrapolated?: boolean;
  jumps?(key: string): boolean;
  /** What the coarser grids of a multilevel run add to one. They have no Greeks. */
  coarser?(key: string): Gain[];
}

export class Reader {
  private readonly positions = new Map<string, number>();
  /** The means that blends have read from the latest sums. */
  private terms?: { sums: Sums; means: Map<string, number[]> };

  /**
   * @param keys Those of the program's outputs, in their order.
   * @param findings The audit's, one for each output, or none where it had no need to look. Undefined
   * where the error is to be the replicates' spread alone.
   * @param isRounded Whether an output holds closed forms, whose rounding no replicate shows.
   */
  constructor(
    keys: Iterable<string>,
    private readonly findings: readonly Finding[] | undefined,
    private readonly isRounded: (key: string) => boolean,
    private readonly blends?: Blends,
    private readonly levels: Levels = {},
  ) {
    for (const key of keys) this.positions.set(key, this.positions.size);
    if (blends?.size) this.findings = findings?.map(remembering);
  }

  get extrapolates(): boolean {
    return Boolean(this.levels.extrapolated);
  }

  findingOf(key: string): Finding | undefined {
    const blend = this.blends?.get(key);
    if (blend) return blendedFinding(blend, (output) => this.findingOf(output));
    return this.findings?.[this.positions.get(key) as number];
  }

  private blended(blend: Blend, sums: Sums): number[] {
    const known = this.terms?.sums === sums ? this.terms.means : new Map<string, number[]>();
    this.terms = { sums, means: known };
    return blendedMeans(blend, sums.totals.length / (2 * sums.outputs), (key) => {
      if (!known.has(key)) known.set(key, replicateMeans(sums, this.positions.get(key) as number));
      return known.get(key) as number[];
    });
  }

  meansOf(key: string, sums: Sums): number[] | undefined {
    const blend = this.blends?.get(key);
    if (blend) return this.blended(blend, sums);
    const position = this.positions.get(key);
    return position === undefined ? undefined : replicateMeans(sums, position);
  }

  /** Undefined unless the model is stepped. */
  gapsOf(key: string, sums: Sums): Gaps | undefined {
    const keys = gapKeys(key);
    const fine = this.meansOf(keys.fine, sums);
    return (
      fine && { fine, coarse: this.meansOf(keys.coarse, sums), own: this.meansOf(keys.own, sums) }
    );
  }

  /** Undefined unless the model is stepped. */
  biasOf(key: string, sums: Sums): StepBias | undefined {
    const gaps = this.gapsOf(key, sums);
    return gaps && biasOf(gaps, this.extrapolates);
  }

  /** @param finding What the audit found of the quantity that has these means. */
  private floorUnder(means: number[], points: number, finding?: Finding): number {
    const audited = finding?.floor(points, means.length) ?? 0;
    return Math.max(audited, this.findings ? floorFromReplicates(means) : 0);
  }

  /** What one grid of a multilevel run adds to an output: its own mean, less that of its coarsest level. */
  gainOf(key: string, sums: Sums): Gain {
    const { fine, coarse } = gapKeys(key);
    const outputs = [fine, coarse].filter((gap) => this.positions.has(gap));
    const weights = [this.extrapolates ? 2 : 1, 1];
    const blend = { outputs: outputs.length > 0 ? outputs : [key], weights };
    const means = this.blended(blend, sums);
    const gaps = blendedFinding(blend, (output) => this.findingOf(output));
    // Two levels may differ by a whole jump, on too few paths for the audit to have met one.
    const findings = this.levels.jumps?.(key) ? [gaps, this.findingOf(key)] : [gaps];
    const floor = Math.max(...findings.map((one) => this.floorUnder(means, sums.points, one)));
    return { means, error: meanAndError({ means, floor, bias: 0 })[1] };
  }

  /** The means and the floor of an output, with those of any coarser grids. */
  sampled(key: string, sums: Sums): Pick<Reading, 'means' | 'floor'> {
    const coarser = this.levels.coarser?.(key) ?? [];
    if (coarser.length === 0 && this.extrapolates) {
      // Richardson's (1911), for an error of first order (Talay and Tubaro, 1990).
      const [own, gap] = [key, gapKeys(key).fine].map(
        (output) => this.meansOf(output, sums) as number[],
      );
      const means = own.map((mean, i) => mean + gap[i]);
      const blend = { outputs: [key, gapKeys(key).fine], weights: [1, 1] };
      const finding = blendedFinding(blend, (output) => this.findingOf(output));
      return { means, floor: this.floorUnder(means, sums.points, finding) };
    }
    if (coarser.length === 0) {
      const means = this.meansOf(key, sums) as number[];
      return { means, floor: this.floorUnder(means, sums.points, this.findingOf(key)) };
    }
    const gains = [this.gainOf(key, sums), ...coarser];
    return {
      means: gains[0].means.map((_, i) => gains.reduce((total, { means }) => total + means[i], 0)),
      floor: Math.hypot(...gains.map(({ error }) => error)),
    };
  }

  read(figure: Figure, sums: Sums): Reading {
    const readings = figure.outputs.map((key): Reading => {
      const { means, floor } = this.sampled(key, sums);
      const rounding = this.isRounded(key) ? ROUNDOFF * Math.abs(means[0]) : 0;
      const steps = this.biasOf(key, sums);
      return { means, floor: Math.max(floor, rounding), bias: steps?.size ?? 0, steps };
    });
    return figure.read(readings);
  }
}
