// Two years of monthly returns, each capped and floored, with a floor on their sum.
// Run it with: node examples/cliquet.mjs
import { payoff, price } from 'quasipath';

const { add, divide, max, min, multiply, spot, subtract } = payoff;

const notional = 100;
const months = 24;
const localFloor = -0.02;
const localCap = 0.02;
const globalFloor = 0;

const product = payoff.record(() => {
  const returns = Array.from({ length: months }, (_, month) => {
    const growth = divide(spot((month + 1) / 12), spot(month / 12));
    return min(max(subtract(growth, 1), localFloor), localCap);
  });
  return [{ time: months / 12, amount: multiply(notional, max(add(returns), globalFloor)) }];
});

const { value, standardError } = await price({
  model: { type: 'black-scholes', spot: 100, volatility: 0.2, rate: 0.03 },
  product,
});
console.log(`value ${value.toFixed(3)}, standard error ${standardError.toPrecision(2)}`);
