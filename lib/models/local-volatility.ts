/** A volatility that is a function of time and the spot (Dupire, 1994), given or fitted to quotes. */
import type { Computation } from '../core/computation.js';
import { countUpTo } from '../math/time.js';
import type { Observation } from '../program/market.js';
import { subtract } from '../program/operations.js';
import { carryOf } from './carry.js';
import { correlated } from './correlated.js';
import { EQUITY_SUSPECT } from './equity-inputs.js';
import { tablesOf } from './fit/surface.js';
import { tailWarnings } from './heavy-tail.js';
import {
  type LocalVolatilityInputs,
  localVolatilitySchema,
  readLocalVolatility,
  type VolatilityTable,
} from './local-volatility-inputs.js';
import { type Discretization, elapsedOf, type ModelType, type Nesting, NO_FIELD } from './model.js';
import { steppedExtent } from './stepped/extent.js';
import { StepGrid } from './stepped/grid.js';
import { LocalScheme } from './stepped/local-scheme.js';
import { fittedRows, givenRows } from './stepped/moving-table.js';
import {
  agedOperands,
  datesOf,
  equityOperands,
  growthOf,
  levelsOf,
  shortened,
  steppedDriver,
  steppedScenario,
} from './stepped/scenario.js';
import { steppedToday } from './stepped/today.js';

/** Nanoseconds to fit one quote: the Euro Stoxx 50's 155 take about a fifth of a second. */
const FIT_COST = 1.5e6;

/** The root mean square up to the horizon, were the spot to stay where it is. */
function volatilityNear(
  { times, spots, values }: VolatilityTable,
  spot: number,
  horizon: number,
): number {
  const above = countUpTo(spots, spot);
  const [low, high] = [Math.max(above - 1, 0), Math.min(above, spots.length - 1)];
  const share = low === high ? 0 : (spot - spots[low]) / (spots[high] - spots[low]);
  let variance = 0;
  for (let i = 0, from = 0; from < horizon; i++) {
    const to = i === times.length - 1 ? horizon : Math.min(times[i], horizon);
    variance += (values[i][low] + share * (values[i][high] - values[i][low])) ** 2 * (to - from);
    from = to;
  }
  return horizon > 0 ? Math.sqrt(variance / horizon) : 0;
}

function* discretize(
  inputs: LocalVolatilityInputs,
  observations: readonly Observation[],
  steps: number,
  nesting?: Nesting,
): Computation<Discretization> {
  const { spots } = inputs;
  const { tables, warnings } = yield* tablesOf(inputs);
  const changes = [...new Set(tables)].flatMap(({ times }) => times.slice(0, -1));
  const grid = new StepGrid(
    datesOf(inputs, observations, changes),
    steps,
    Infinity,
    spots.length,
    nesting,
  );
  const horizon = grid.times.at(-1) ?? 0;
  const volatilities = tables.map((table, i) => volatilityNear(table, spots[i], horizon));
  const deviations = volatilities.map((volatility) => volatility * Math.sqrt(horizon));
  return {
    driver: steppedDriver(grid, inputs.correlation, deviations),
    times: grid.times,
    stepping: grid.stepping(),
    warnings: [...inputs.warnings, ...warnings, ...tailWarnings(Math.max(...deviations), 'spot')],
    *scenario(path, parameters) {
      const operands = equityOperands(inputs, parameters);
      const schemes: LocalScheme[] = [];
      for (const [asset, table] of tables.entries()) {
        const shift = subtract(
          parameters('volatility', volatilities[asset], NO_FIELD),
          volatilities[asset],
        );
        const rows = inputs.quotes
          ? yield* fittedRows(
              { table, quotes: inputs.quotes[asset], carry: carryOf(inputs, asset), asset },
              operands,
              shift,
              parameters,
            )
          : givenRows(table, inputs.tablePath(asset), shift, parameters);
        schemes.push(new LocalScheme(table, spots[asset], rows));
        yield;
      }
      // The table is held on its dates, so time passes only once it has been fitted.
      const elapsed = elapsedOf(parameters);
      const later = agedOperands(operands, grid, elapsed);
      const rows = yield* correlated(path, spots.length, inputs.correlation, parameters);
      const levels = levelsOf(grid, shortened(grid, rows, elapsed), elapsed);
      return steppedScenario(
        inputs,
        later,
        levels,
        deviations,
        (asset, at) =>
          schemes[asset].diffusion(levels[at], asset, (time) => growthOf(later, asset, time)),
        (after) => rows[after - 1] ?? 0,
      );
    },
  };
}

export const localVolatility: ModelType<typeof localVolatilitySchema> = {
  schema: localVolatilitySchema,
  suspect: EQUITY_SUSPECT,
  extent(terms, timeline) {
    const quoted = [terms.impliedVolatility ?? []].flat();
    const surfaces = [...quoted, ...[terms.localVolatility ?? []].flat()];
    const quotes = quoted.reduce((count, own) => count + own.times.length * own.strikes.length, 0);
    // Assets that share their quotes are still fitted one by one.
    const copies = Array.isArray(terms.impliedVolatility) ? 1 : [terms.spot].flat().length;
    return steppedExtent(terms, timeline, {
      factors: 1,
      changes: surfaces.reduce((count, { times }) => count + times.length, 0),
      calibration: FIT_COST * quotes * copies,
    });
  },
  build(terms, calendar) {
    const inputs = readLocalVolatility(terms, calendar);
    return {
      ...steppedToday(inputs, calendar),
      discretize: (observations, _extraTimes, steps = 0, nesting) =>
        discretize(inputs, observations, steps, nesting),
    };
  },
};
