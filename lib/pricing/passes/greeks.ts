/** Adds the Greeks and the sensitivities to a draft, as further outputs of the same program. */
import type { Computation } from '../../core/computation.js';
import { substitutePath } from '../../program/substitute.js';
import type { Operand } from '../../program/value.js';
import { baseMap } from '../directions/constructions.js';
import type { Pilot } from '../directions/pilot.js';
import { type Draft, having, type Pass, withOperands } from '../draft.js';
import { Candidates, type Forms } from '../greeks/candidates.js';
import { chooseAmong } from '../greeks/choose.js';
import { Differentiator } from '../greeks/differentiator.js';
import { Entries } from '../greeks/entries.js';
import { atToday, type Differentiable, differentiable } from '../greeks/inputs.js';
import { asksForAny } from '../greeks/risks.js';
import { targetsOf, totalOf } from '../greeks/targets.js';
import { alongBest } from '../reduction/conditioning.js';
import { preintegrate, withoutJumps } from '../reduction/preintegration.js';
import { gentleAmong, hasJumps, isSmooth } from '../reduction/shape.js';
import { blurred } from '../stepped/blur.js';

/** The draft's own payoffs with the inputs as parameters; undefined if they then have no closed form. */
function* payoffsOf(
  { loading, path }: Draft,
  { payoffs, values }: Differentiable,
): Computation<Operand[] | undefined> {
  const own = loading ? yield* preintegrate(payoffs, loading, values) : payoffs;
  return own && path.inputs.length === 0 ? substitutePath(own, () => 0) : own;
}

function formsOf(payoffs: Operand[], draft: Draft, pilot: Pilot, valuation: Differentiable): Forms {
  const [value] = payoffs;
  const smoothed = function* (): Computation<Operand | undefined> {
    if (draft.loading) return value;
    if (pilot.trade.stepping) return undefined;
    const found = yield* alongBest(pilot, (direction) =>
      withoutJumps([value], pilot.trade.path, direction, valuation.values),
    );
    return found?.[0];
  };
  return {
    raw: draft.loading ? undefined : value,
    // Where the Greeks differentiate the draft's own payoffs, those are taken from them.
    shared: draft.loading || pilot.trade.stepping || !hasJumps(pilot.payoff) ? payoffs : [],
    smoothed: () => pilot.once(valuation, smoothed),
    ...(pilot.trade.stepping && {
      blurred: () => blurred(value, pilot, (operands) => atToday(operands, valuation.inputs)),
    }),
  };
}

function* withGreeks(draft: Draft, pilot: Pilot): Computation<Draft | undefined> {
  const valuation = yield* differentiable(pilot, draft.risks);
  const { inputs } = valuation;
  const payoffs = yield* payoffsOf(draft, valuation);
  if (!payoffs) return undefined;
  yield;
  const forms = formsOf(payoffs, draft, pilot, valuation);
  const candidates = new Candidates(new Differentiator(pilot, valuation), forms, inputs);
  const targets = yield* targetsOf(draft.risks, valuation, candidates, pilot);
  if (!targets) return undefined;
  const fields = targets.flatMap(({ terms }) => terms.map(({ field }) => field));

  const open = [...new Set(fields.flat())].filter(({ isToday }) => !isToday);
  const left = candidates.shared ? [] : forms.shared;
  const today = atToday([...left, ...open.flatMap(({ operands }) => operands)], inputs);
  const shared = candidates.shared ?? today.slice(0, left.length);
  let next = left.length;
  for (const candidate of open) candidate.operands = candidate.operands.map(() => today[next++]);
  yield;
  const choices = draft.choices ?? (yield* chooseAmong(pilot, fields));
  const chosen = fields.map((field, i) => field[choices[i]] ?? field[0]);

  const outputs = shared.length > 0 ? withOperands(draft.outputs, shared) : draft.outputs;
  const mayBeGentle = draft.gentle.has(draft.figures[0].key) || !isSmooth(pilot.payoff);
  const entries = new Entries({ ...draft, outputs }, mayBeGentle);
  next = 0;
  const greekFigures = targets.map(({ key, greek, exposure, terms }) => {
    const candidate = totalOf(terms.map(({ weight }) => [chosen[next++], weight]));
    return { ...entries.figureOf(key, candidate), key, greek, exposure };
  });
  const { gentle, blends } = entries;
  return { ...draft, outputs: entries.outputs, gentle, blends, greekFigures, choices };
}

export const greeks: Pass = function* (draft, pilot) {
  if (!asksForAny(draft.risks)) return draft;
  const done = yield* withGreeks(draft, pilot);
  if (done) return done;
  // The Greeks need the normal that was integrated out, so the draft gets it back.
  const { outputs } = pilot;
  const path = yield* baseMap(pilot, draft.recipe);
  const whole = {
    path,
    outputs,
    gentle: gentleAmong(outputs),
    loading: undefined,
    guide: undefined,
  };
  return (yield* withGreeks(
    { ...having(draft, { preintegration: false }), ...whole },
    pilot,
  )) as Draft;
};
