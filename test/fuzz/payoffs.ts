/** Random recorded payoffs: well formed, but free to divide by zero, overflow or never pay. */
import fc from 'fast-check';

const ARITY = {
  add: 0,
  multiply: 0,
  max: 0,
  min: 0,
  subtract: 2,
  divide: 2,
  less: 2,
  exp: 1,
  log: 1,
  sqrt: 1,
  atan: 1,
  normalCdf: 1,
};
const CONDITIONS = ['less', 'and', 'or', 'not'];
const OPERATIONS = [
  ...Object.keys(ARITY),
  'and',
  'or',
  'not',
  'select',
  'add',
  'subtract',
  'max',
  'less',
  'select',
];

/** `picks` count back from the latest node, so that payoffs are deep and shrink to simple ones. */
function operation(nodes, type, picks) {
  const conditions = nodes.flatMap((node, i) => (CONDITIONS.includes(node.type) ? [i] : []));
  const any = picks.map((pick) => nodes.length - 1 - (pick % nodes.length));
  if (type in ARITY) return { type, args: any.slice(0, ARITY[type] || 1 + (picks[2] % 3)) };
  if (conditions.length === 0) return { type: 'less', args: any.slice(0, 2) };
  const [first, second] = picks.map((pick) => conditions[pick % conditions.length]);
  return { type, args: { not: [first], select: [first, any[1], any[2]] }[type] ?? [first, second] };
}

export function recordedPayoffs(assets, maturity, { finite }) {
  const time = fc.nat(4).map((j) => (maturity * (4 - j)) / 4);
  const node = (type, more) =>
    fc.record({ type: fc.constant(type), ...more }, { noNullPrototype: true });
  const rates = [
    node('shortRate', { time }),
    node('zeroRate', { time, tenor: fc.constantFrom(1, 1e-6, 10) }),
    node('bondPrice', { time, maturity: fc.constantFrom(maturity + 1, maturity) }),
  ];
  const observation =
    assets > 0 ? node('spot', { time, asset: fc.nat(assets - 1) }) : fc.oneof(...rates);
  const constant = node('constant', {
    value: fc.oneof(fc.constantFrom(0, 1, -1), assets > 0 ? finite(70, 130) : finite(0, 0.1)),
  });
  const step = fc.tuple(fc.constantFrom(...OPERATIONS), fc.tuple(fc.nat(7), fc.nat(7), fc.nat(7)));
  return fc
    .tuple(
      fc.array(constant, { maxLength: 2 }),
      fc.array(observation, { minLength: 1, maxLength: 4 }),
      fc.array(step, { maxLength: 10 }),
      fc.nat(2),
      // Repeated steps make a recurrence, which a walk that forgets where it has been never ends.
      fc.constantFrom(1, 1, 1, 40),
    )
    .map(([constants, observations, steps, outputs, repeats]) => {
      const nodes = [...constants, ...observations];
      for (const [type, picks] of new Array(repeats).fill(steps).flat())
        nodes.push(operation(nodes, type, picks));
      const last = nodes.length - 1;
      const extra = [
        { name: 'mean', value: last >> 1 },
        { name: 'leg', cashflows: [{ time: maturity, amount: Math.max(last - 1, 0) }] },
      ];
      return {
        type: 'custom',
        version: 1,
        nodes,
        cashflows: [{ time: maturity, amount: last }],
        outputs: extra.slice(0, outputs),
      };
    });
}
