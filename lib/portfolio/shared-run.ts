/** Runs one program for a batch. Each member stops at its own tolerance, and the rest go on. */
import type { Computation } from '../core/computation.js';
import { costPerPoint } from '../core/cost.js';
import type { Plan } from '../core/plan.js';
import { CODE_WIDTH } from '../core/program.js';
import type { Warning } from '../errors.js';
import { type Estimate, meanAndDeviation } from '../math/statistics.js';
import { dot } from '../math/vectors.js';
import { Appraiser } from '../pricing/appraiser.js';
import { type Finding, floorFromReplicates } from '../pricing/audit.js';
import { converge } from '../pricing/converge.js';
import type { Pilot } from '../pricing/directions/pilot.js';
import { type Estimator, findingsOf, firstPointsFor, readerOf } from '../pricing/estimator.js';
import { estimateOf, type Figure, halfWidthOf, type Reading } from '../pricing/figures.js';
import { ROUNDOFF, type Sums } from '../pricing/readings.js';
import { simulate } from '../pricing/simulate.js';
import type { Appraisal } from '../pricing/standing.js';
import { compile } from '../program/compile.js';
import type { Operand } from '../program/value.js';
import { planSequence } from '../sequences/index.js';
import type { Member } from './batches.js';
import type { Desk } from './desk.js';
import { auditOfSum } from './floors.js';
import { weightedMeans } from './tally.js';

/** Where a member stands after the points so far. */
export interface Standing {
  member: Member;
  figure: Figure;
  finding?: Finding;
  reading: Reading;
  estimate: Estimate;
  doubt?: Warning;
  /** How many times too wide its interval is. */
  excess: number;
  /** Its share of the nanoseconds that it is forecast to need yet. */
  ahead: number;
}

/** Says which of the members that need more points are to leave the run unpriced. */
export type Review = (standings: readonly Standing[]) => Standing[];

type Entry = Pick<Standing, 'member' | 'figure' | 'finding'>;

/** The error is taken to fall as points^−RATE, as in the race of `auto`. */
const RATE = 0.75;
/** Nanoseconds to compile a smaller program: a fixed part, and a part for each old instruction. */
const RECOMPILING = { program: 1e6, instruction: 500 };

export class SharedRun {
  /** The members that were priced. */
  readonly priced: Member[] = [];
  private entries: Entry[] = [];
  private standings: Standing[] = [];
  private totals = new Float64Array();
  private sums!: Sums;
  private plan!: Plan;
  /** What each group that stopped together adds to the total. */
  private readonly parts: Reading[] = [];

  /** @param members One for each of the estimator's figures. */
  constructor(
    private readonly members: readonly Member[],
    private estimator: Estimator,
    private readonly pilot: Pilot,
    private readonly desk: Desk,
    private readonly review: Review,
  ) {}

  /**
   * The floor under a group's part of the total.
   * @param spread The standard error that its replicates show. A floor below that needs no netting.
   */
  private *floorOf(group: readonly Standing[], spread: number): Computation<number> {
    const { points } = this.sums;
    const { replicates } = this.desk.sampling;
    const quantities = group.map(({ member }) => member.contract.quantity);
    const own = group.map(({ finding }) => finding?.floor(points, replicates) ?? 0);
    const gross = dot(own, quantities.map(Math.abs));
    if (group.length === 1 || gross <= spread) return gross;
    const keys = group.map(({ figure }) => figure.key);
    const net = yield* auditOfSum(this.estimator, keys, quantities, this.pilot.seed);
    return net.floor(points, replicates);
  }

  private *settle(group: readonly Standing[]): Computation<void> {
    if (group.length === 0) return;
    const { desk, sums } = this;
    const samples = sums.points * sums.samplesPerPoint * desk.sampling.replicates;
    let gross = 0;
    for (const { member, estimate, doubt, excess } of group) {
      const { contract } = member;
      desk.settle(contract, {
        ...estimate,
        pricedBy: 'shared-paths',
        samples,
        converged: excess <= 1,
      });
      if (doubt) desk.notes.add([doubt], contract.name);
      if (excess > 1) desk.notes.add([OUT_OF_BUDGET], contract.name);
      gross += Math.abs(contract.quantity * estimate.value);
      this.priced.push(member);
    }
    const means = weightedMeans(
      group.map(({ reading }) => reading),
      group.map(({ member }) => member.contract.quantity),
    );
    const spread = meanAndDeviation(means)[1] / Math.sqrt(means.length) || 0;
    const floor = Math.max(
      yield* this.floorOf(group, spread),
      floorFromReplicates(means),
      ROUNDOFF * gross,
    );
    this.parts.push({ means, floor, bias: 0 });
  }

  /** Goes on with a program of these members alone, and their sums so far. */
  private *narrowTo(kept: readonly Standing[]): Computation<void> {
    const { estimator, standings, totals } = this;
    const figures = kept.map(({ figure }) => figure);
    const outputs = new Map(figures.map(({ key }) => [key, estimator.outputs.get(key) as Operand]));
    const program = yield* compile([...outputs.values()], estimator.path.rows);
    const columns = kept.map((one) => standings.indexOf(one));
    this.totals = new Float64Array((totals.length / standings.length) * kept.length).map(
      (_, at) => {
        const replicate = Math.floor(at / 2 / kept.length);
        return totals[
          2 * (replicate * standings.length + columns[(at >> 1) % kept.length]) + (at & 1)
        ];
      },
    );
    this.estimator = { ...estimator, outputs, figures, program };
    this.plan = { ...this.plan, program };
    this.entries = [...kept];
    this.standings = [...kept];
  }

  private standingsAt(sums: Sums): Standing[] {
    const { estimator, entries, desk } = this;
    const { sampling } = desk;
    const reader = readerOf(
      estimator,
      entries.flatMap(({ finding }) => finding ?? []),
    );
    const appraiser = new Appraiser(estimator, reader, this.pilot, sampling);
    const share = (costPerPoint(this.plan) * sums.points * sampling.replicates) / entries.length;
    return entries.map(({ member, figure, finding }) => {
      const reading = reader.read(figure, sums);
      const estimate = estimateOf(reading, sampling.confidence);
      const doubt = appraiser.doubtAbout(figure, estimate, sums);
      const excess = desk.excessOf(estimate);
      const ahead = share * Math.max(excess ** (1 / RATE) - 1, 0);
      return { member, figure, finding, reading, estimate, doubt, excess, ahead };
    });
  }

  /**
   * Whether a member is better priced alone: its value is not finite, its error bar is in doubt, or it
   * cannot be told from zero. `price` has an error or a stopping rule for each of those.
   */
  private isOdd({ estimate, doubt, excess }: Standing): boolean {
    if (!Number.isFinite(estimate.value)) return true;
    if (typeof this.desk.sampling.goal === 'number') return false;
    return Boolean(doubt) || (excess > 1 && Math.abs(estimate.value) <= halfWidthOf(estimate));
  }

  private *appraise({ points, samplesPerPoint }: Sums): Computation<Appraisal> {
    this.sums = { totals: this.totals, outputs: this.entries.length, points, samplesPerPoint };
    this.standings = this.standingsAt(this.sums);
    const usual = this.standings.filter((one) => !this.isOdd(one));
    const open = usual.filter(({ excess }) => excess > 1);
    const leaving = new Set(open.length > 0 ? this.review(usual) : []);
    const staying = open.filter((one) => !leaving.has(one));
    const { plan, standings } = this;
    const saved =
      plan.program.cost *
      points *
      this.desk.sampling.replicates *
      (1 - staying.length / standings.length);
    const instructions = plan.program.code.length / CODE_WIDTH;
    const isWorthIt = saved > RECOMPILING.program + RECOMPILING.instruction * instructions;
    if (staying.length === 0 || isWorthIt || leaving.size > 0 || usual.length < standings.length) {
      yield* this.settle(usual.filter(({ excess }) => excess <= 1));
      if (staying.length > 0) yield* this.narrowTo(staying);
      else this.standings = [];
    }
    // The next step suits the members that are nearest to done, so that they take no more than they need.
    const excesses = staying.map(({ excess }) => excess).sort((a, b) => a - b);
    return { estimate: NOTHING, excess: excesses[excesses.length >> 2] ?? 0 };
  }

  *run(): Computation<void> {
    const { estimator, desk, pilot } = this;
    const { sampling } = desk;
    const { path, program, recipe, figures } = estimator;
    const pointSet = yield* planSequence(
      { ...sampling.sequence, seed: pilot.seed },
      {
        dimension: path.inputs.length,
        path: 'product',
        points: typeof sampling.goal === 'number' ? sampling.goal : undefined,
      },
    );
    const findings = sampling.audited ? yield* findingsOf(estimator, pilot) : [];
    this.plan = { sequence: pointSet.plan, path, program, antithetic: recipe.antithetic };
    this.entries = this.members.map((member, i) => ({
      member,
      figure: figures[i],
      finding: findings[i],
    }));
    this.totals = new Float64Array(2 * sampling.replicates * figures.length);
    const { samples, warnings } = yield* converge(
      {
        pointSet,
        outputs: 0,
        samplesPerPoint: recipe.antithetic ? 2 : 1,
        firstPoints: firstPointsFor(estimator),
        addTo: (_, from, to, report) => simulate(this.plan, this.totals, from, to, report),
        appraise: (sums) => this.appraise(sums),
      },
      sampling,
    );
    yield* this.settle(this.standings);
    desk.samples += samples;
    desk.notes.add(warnings.filter(({ code }) => code !== OUT_OF_BUDGET.code));
    if (this.parts.length === 0) return;
    // The groups share their first points, so their errors may go together.
    const means = weightedMeans(
      this.parts,
      this.parts.map(() => 1),
    );
    const floor = this.parts.reduce((total, part) => total + part.floor, 0);
    desk.total.add({ means, floor, bias: 0 });
  }
}

/** `converge` expects one estimate. It gets this placeholder, and is steered by `excess` alone. */
const NOTHING: Estimate = { value: 0, standardError: null, interval: null };

const OUT_OF_BUDGET: Warning = {
  code: 'not-converged',
  message: 'the budget ended before the tolerance was met; raise maxSamples',
};
