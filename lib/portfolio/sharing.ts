/** Prices contracts of one kind on shared paths, with a recipe that is chosen once for them all. */
import type { Computation } from '../core/computation.js';
import { meanAndDeviation } from '../math/statistics.js';
import { chooseEstimator } from '../pricing/auto/choose.js';
import { Pilot } from '../pricing/directions/pilot.js';
import { estimatorOf } from '../pricing/estimator.js';
import { omissions, type Recipe } from '../pricing/recipe.js';
import type { Trade } from '../pricing/trade.js';
import { type Batch, forEachBatch, type Member } from './batches.js';
import { blaming } from './blame.js';
import type { Contract } from './contracts.js';
import type { Desk } from './desk.js';
import { type Review, SharedRun } from './shared-run.js';

/** Contracts that were priced by one recipe. */
interface Shared {
  priced: Contract[];
  recipe: Recipe;
}

/** Switches off the techniques that aim paths at one payoff's own strike or barrier. */
const NOT_AIMED = { importanceSampling: false, reflection: false } as const;
/** The spread of a payoff that pays on about one path in ten. Past it, aiming may gain more than sharing. */
const RARE = 4;
/** The members that are looked at to find a typical one, and the paths that each is tried on. */
const SCOUTED = { members: 7, paths: 128 };
/**
 * A straggler is `excess` times further from its tolerance than its batch's median, and still needs
 * `ahead` nanoseconds. Such a trade pays on few paths, so it is quicker alone, with a recipe of its own.
 */
const STRAGGLER = { excess: 4, ahead: 4e6 };
/**
 * Antithetics halve the cost of normals, which is already small when this many members share them. Without antithetics the
 * trades of bench/portfolio.mjs take 38% fewer samples.
 */
const MANY = 8;

const isAimed = (recipe?: Recipe): boolean =>
  Boolean(recipe?.importanceSampling || recipe?.reflection);

function pilotOf(trade: Trade, members: readonly Member[], seed: number): Pilot {
  const outputs = members.slice(1).map((_, i) => `${i}`);
  return new Pilot(
    { ...trade, outputs },
    members.map(({ payoff }) => payoff),
    seed,
  );
}

function medianBy<T>(items: readonly T[], size: (item: T) => number): T {
  return [...items].sort((a, b) => size(a) - size(b))[(items.length - 1) >> 1];
}

interface Scout {
  member: Member;
  /** Its payoff's standard deviation over its mean. */
  spread: number;
}

/** A member whose payoff is neither the steadiest nor the rarest. */
function* typicalOf({ trade, members }: Batch, seed: number): Computation<Scout> {
  const stride = Math.ceil(members.length / SCOUTED.members);
  const scouts = members.filter((_, i) => i % stride === 0);
  const pilot = pilotOf(trade, scouts, seed);
  const rows = yield* pilot.sample(yield* pilot.bridge(), pilot.payoffs, SCOUTED.paths);
  const found = scouts.map((member, i) => {
    const [mean, deviation] = meanAndDeviation(rows.filter((_, at) => at % scouts.length === i));
    return { member, spread: mean === 0 ? Number.MAX_VALUE : Math.abs(deviation / mean) };
  });
  return medianBy(found, ({ spread }) => spread);
}

/**
 * The race of `auto`, on one member. Its recipe will serve `size` members and so is worth a longer
 * search, which a tighter tolerance brings about.
 */
function* recipeFor(
  pilot: Pilot,
  spread: number,
  size: number,
  { sampling, settled }: Desk,
): Computation<Recipe> {
  const { goal } = sampling;
  const closer = Math.sqrt(Math.min(size, MANY));
  const harder =
    typeof goal === 'number'
      ? goal
      : { absolute: goal.absolute / closer, relative: goal.relative / closer };
  const kept = {
    ...(spread < RARE && NOT_AIMED),
    ...(size >= MANY && { antithetic: false }),
    ...settled,
  };
  const { recipe } = yield* chooseEstimator(pilot, kept, { ...sampling, goal: harder });
  return recipe;
}

/** Marks the slow members at the first review, before any has left and so moved the median. */
function stragglers(): Review {
  let slow: Set<Member> | undefined;
  return (standings) => {
    const most = STRAGGLER.excess * medianBy(standings, ({ excess }) => excess).excess;
    slow ??= new Set(standings.filter(({ excess }) => excess > most).map(({ member }) => member));
    return standings.filter(({ member, ahead }) => slow?.has(member) && ahead > STRAGGLER.ahead);
  };
}

/**
 * @param use Takes the contracts that each run has priced. Any that none has is better priced alone.
 */
export function* priceShared(
  contracts: readonly Contract[],
  desk: Desk,
  use: (priced: Contract[], recipe: Recipe) => Computation<void>,
): Computation<void> {
  const isNamed = Boolean(desk.settled.construction);
  let recipe = isNamed ? (desk.settled as Recipe) : undefined;

  function* price({ trade, members: all }: Batch): Computation<Shared | undefined> {
    const members = all.filter(({ payoff }) => typeof payoff !== 'number');
    if (members.length === 0 || isAimed(recipe)) return undefined;
    const seed = desk.nextSeed();
    if (!isNamed || !recipe) {
      const { member: lead, spread } = yield* typicalOf({ trade, members }, seed);
      // Directions are fitted to the first member.
      members.unshift(...members.splice(members.indexOf(lead), 1));
      recipe ??= yield* recipeFor(pilotOf(trade, [lead], seed), spread, contracts.length, desk);
      if (isAimed(recipe)) return undefined;
    }
    const pilot = pilotOf(trade, members, seed);
    const estimator = yield* estimatorOf(pilot, recipe);
    // One member can deny a technique to all. Priced alone, the others have it.
    if (omissions(recipe, estimator.recipe).length > 0) return undefined;
    const run = new SharedRun(members, estimator, pilot, desk, isNamed ? () => [] : stragglers());
    yield* run.run();
    return { priced: run.priced.map(({ contract }) => contract), recipe: estimator.recipe };
  }

  yield* forEachBatch(contracts, desk, function* (batch) {
    const shared = yield* blaming(batch.members[0].contract, price(batch));
    if (shared) yield* use(shared.priced, shared.recipe);
  });
}
