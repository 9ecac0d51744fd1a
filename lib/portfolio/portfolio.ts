/** trades → contracts → a formula, shared paths or paths of its own → the total and its risk. */
import type { Computation, Progress } from '../core/computation.js';
import type { Backend } from '../core/core.js';
import { within } from '../core/within.js';
import { QuasipathError } from '../errors.js';
import { implausibleInputs } from '../models/index.js';
import { checkCorrelation } from '../pricing/analytic.js';
import { estimateOf } from '../pricing/figures.js';
import type { Recipe } from '../pricing/recipe.js';
import type { Method } from '../pricing/request.js';
import { kindsOf, suitsSharing } from './batches.js';
import { blamed, blaming } from './blame.js';
import { marginsOf, valueIn } from './change.js';
import { bundleOf, type Contract, familiesOf, Ledger } from './contracts.js';
import { Desk, type Outcome } from './desk.js';
import { exactly, formulaFor } from './formula.js';
import { groupedBy } from './grouped.js';
import { parsePortfolio } from './parse.js';
import type { PortfolioRequest, ValidPortfolio } from './request.js';
import type { PortfolioResult } from './result.js';
import { Risk } from './risk.js';
import { type Holding, Scenarios } from './scenarios.js';
import { priceShared } from './sharing.js';

/** The most contracts, and observations, that are netted into one payoff for Greeks and scenarios. */
const MOST_NETTED = { contracts: 128, observations: 2 ** 13 };

const nettedWith = ({ observations }: Contract): number =>
  Math.max(Math.min(MOST_NETTED.contracts, Math.floor(MOST_NETTED.observations / observations)), 1);

class Valuation {
  readonly desk: Desk;
  private readonly ledger: Ledger;
  private readonly risk: Risk;
  private readonly scenarios: Scenarios;
  /** The simulated contracts that are finished with, risk and all. */
  private finished = 0;
  private toFinish = 1;

  constructor(request: ValidPortfolio, backend: Backend) {
    this.desk = new Desk(request, backend);
    this.ledger = new Ledger(request, this.desk.notes);
    this.risk = new Risk(this.desk, this.ledger);
    this.scenarios = new Scenarios(this.desk, this.ledger.whole);
  }

  get progress(): Progress {
    const { samples, outcomes } = this.desk;
    const hasRisk = this.risk.isWanted || this.scenarios.isWanted;
    return {
      samples,
      fraction: Math.min((hasRisk ? this.finished : outcomes.size) / this.toFinish, 0.99),
    };
  }

  private *byFormula(contracts: readonly Contract[]): Computation<Contract[]> {
    const { desk } = this;
    const found: Contract[] = [];
    for (const contract of contracts) {
      let value: number | undefined;
      try {
        value = formulaFor(contract.product, contract.underlyings.model);
      } catch (error) {
        throw blamed(error, contract);
      }
      yield;
      if (value === undefined) continue;
      const reading = exactly(value, desk);
      const estimate = estimateOf(reading, desk.sampling.confidence);
      desk.settle(contract, { ...estimate, pricedBy: 'formula', samples: 0, converged: true });
      desk.total.add(reading, contract.quantity);
      found.push(contract);
    }
    return found;
  }

  /** Prices something with its risk, and adds that to the portfolio's. */
  private *hold(terms: Omit<Holding, 'pricing'>): Computation<Holding> {
    const { desk, risk } = this;
    const { subject, underlyings, request, weight } = terms;
    const method = { ...request.method, seed: desk.nextSeed() };
    const asked = { model: underlyings.terms, ...request, method, ...risk.askedOf(underlyings) };
    const pricing = yield* blaming(subject, desk.price(asked));
    risk.add(pricing, underlyings, weight);
    desk.notes.add(pricing.result.warnings, subject.name);
    desk.converged &&= pricing.result.converged;
    return { ...terms, pricing };
  }

  private single(contract: Contract, method: Method): Omit<Holding, 'pricing'> {
    const { product, underlyings, quantity: weight } = contract;
    const allowed = (value: number): number => this.desk.allowed(value);
    return { subject: contract, underlyings, request: { product, method }, weight, allowed };
  }

  /** A family's net payoff. Its tolerance is the sum of its trades', since the net may be near zero. */
  private netted(family: readonly Contract[], method: Method): Omit<Holding, 'pricing'> {
    const { desk } = this;
    const [first] = family;
    const gross = family.reduce(
      (total, one) =>
        total + Math.abs(one.quantity) * desk.allowed(desk.outcomes.get(one)?.value as number),
      Number.MIN_VALUE,
    );
    const { goal } = desk.sampling;
    const relative = typeof goal === 'number' ? 0 : goal.relative;
    const tolerance =
      typeof goal === 'number' ? undefined : { ...method.tolerance, absolute: gross };
    return {
      subject: { path: first.path, name: `${first.name} with ${family.length - 1} like it` },
      underlyings: first.underlyings,
      request: { product: bundleOf(family), method: { ...method, tolerance } },
      weight: 1,
      allowed: (value) => Math.max(gross, relative * Math.abs(value)),
    };
  }

  /** The risk of contracts whose values are known. Without a recipe, their scenarios are by formula. */
  private *riskOf(contracts: readonly Contract[], recipe?: Recipe): Computation<void> {
    const held = contracts.filter(({ quantity }) => quantity !== 0);
    const method = { ...this.desk.method, ...recipe };
    const isWanted = this.risk.isWanted || (recipe && this.scenarios.isWanted);
    for (const family of isWanted ? familiesOf(held, nettedWith) : []) {
      const terms =
        family.length > 1 ? this.netted(family, method) : this.single(family[0], method);
      const holding = yield* this.hold(terms);
      if (recipe) yield* this.scenarios.add(holding);
      this.finished += family.length;
    }
  }

  private *alone(contract: Contract): Computation<void> {
    const { desk } = this;
    const holding = yield* this.hold(this.single(contract, desk.method));
    const { value, standardError, interval, bounds, samples, converged } = holding.pricing.result;
    desk.settle(contract, {
      value,
      standardError,
      interval,
      ...(bounds && { bounds }),
      pricedBy: 'own-paths',
      samples,
      converged,
    });
    desk.steps = Math.max(desk.steps, holding.pricing.result.discretization?.steps ?? 0);
    desk.total.add(valueIn(holding.pricing), contract.quantity);
    desk.total.widen(marginsOf(holding.pricing), contract.quantity);
    if (contract.quantity !== 0) yield* this.scenarios.add(holding);
    this.finished++;
  }

  *run(started: number): Computation<PortfolioResult> {
    const { desk, ledger, risk, scenarios } = this;
    const { request, sampling, settled, outcomes, notes } = desk;
    if (ledger.whole.assets.length > 2) yield* checkCorrelation(ledger.whole.model);
    notes.add(implausibleInputs(request.model));
    const entered = yield* ledger.read();
    yield* scenarios.read();
    yield* risk.layOut();
    const contracts = [...ledger.contracts.values()];
    const unpriced = (): Contract[] => contracts.filter((contract) => !outcomes.has(contract));
    this.toFinish = contracts.length;

    // A request that names its construction is simulated as it says.
    const exact = settled.construction ? [] : yield* this.byFormula(contracts);
    for (const group of groupedBy(exact, ({ underlyings }) => underlyings))
      yield* scenarios.addFormulas(group);
    yield* this.riskOf(exact);
    // Under a stepped model each trade needs steps of its own, and so paths of its own.
    const shares = suitsSharing(settled) && !ledger.whole.model.isStepped;
    const sharing = shares ? unpriced().filter(({ hasRights }) => !hasRights) : [];
    for (const kind of kindsOf(sharing, settled)) {
      if (kind.length > 1)
        yield* priceShared(kind, desk, (priced, recipe) => this.riskOf(priced, recipe));
    }
    for (const contract of unpriced()) yield* this.alone(contract);

    const { replicates, confidence } = sampling;
    const total = desk.total.estimate(sampling);
    if (!Number.isFinite(total.value + (total.standardError ?? 0)))
      throw new QuasipathError(
        'non-finite-result',
        'trades',
        'the total overflows: look at the quantities',
      );
    return {
      ...total,
      samples: desk.samples,
      confidence,
      converged: desk.converged,
      ...risk.results(),
      ...(desk.steps > 0 && { discretization: { steps: desk.steps, bias: desk.total.bias } }),
      trades: request.trades.map(({ id, quantity = 1 }, index) => ({
        id: id ?? index,
        quantity,
        ...(outcomes.get(entered[index]) as Outcome),
      })),
      ...(request.scenarios && { scenarios: scenarios.results() }),
      method: { ...desk.method, ...sampling.sequence, replicates, confidence },
      warnings: notes.warnings(),
      backend: desk.backend,
      elapsedMs: performance.now() - started,
    };
  }
}

export function* computePortfolio(
  input: PortfolioRequest,
  backend: Backend,
): Computation<PortfolioResult> {
  const started = performance.now();
  const valuation = new Valuation(parsePortfolio(input), backend);
  // Each run reports its own progress, and the caller hears that of the whole.
  const result = yield* within(valuation.run(started), () => valuation.progress);
  const { value, standardError, interval, samples } = result;
  yield { progress: { samples, fraction: 1, estimate: { value, standardError, interval } } };
  return result;
}
