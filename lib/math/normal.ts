/** The standard normal distribution. native/simd/normal-inl.h has the same formulas. */

function polynomial(x: number, coefficients: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < coefficients.length; i++) sum = sum * x + coefficients[i];
  return sum;
}

export function normalDensity(x: number): number {
  return Math.exp(-0.5 * x * x) / Math.sqrt(2 * Math.PI);
}

const MILLS = [
  2.352082405665796e-9, -7.389204600141193e-9, -5.12176335203692e-8, 4.5359556863040614e-8,
  4.151939755132271e-7, -3.440325800941884e-7, -2.757029083229564e-6, 3.9871651229775396e-6,
  1.6676129498416067e-5, -4.976565041874776e-5, -5.937440617755696e-5, 0.0005448998108227089,
  -0.0007978696113208544, -0.002993376883613333, 0.020795066820094334, -0.06911863869712301,
  0.16502036616937343, -0.313533156671641, 0.495305615969997, -0.6653825028900531,
  0.7691930497500629,
];

/** Φ(−a) = exp(−a²/2)·P((a − 5)/(a + 5))/(a + 5) for a ≥ 0, P a Chebyshev interpolant. */
export function normalCdf(x: number): number {
  const a = Math.min(39, Math.abs(x));
  const tail = (Math.exp(-0.5 * a * a) * polynomial((a - 5) / (a + 5), MILLS)) / (a + 5);
  return x < 0 ? tail : 1 - tail;
}

type Rational = readonly [numerator: Float64Array, denominator: Float64Array];

function rational(x: number, [top, bottom]: Rational): number {
  let numerator = top[0];
  let denominator = bottom[0];
  for (let i = 1; i < 8; i++) {
    numerator = numerator * x + top[i];
    denominator = denominator * x + bottom[i];
  }
  return numerator / denominator;
}

const CENTRE: Rational = [
  new Float64Array([
    2509.0809287301227, 33430.57558358813, 67265.7709270087, 45921.95393154987, 13731.69376550946,
    1971.5909503065513, 133.14166789178438, 3.3871328727963665,
  ]),
  new Float64Array([
    5226.495278852854, 28729.085735721943, 39307.89580009271, 21213.794301586597, 5394.196021424751,
    687.1870074920579, 42.31333070160091, 1,
  ]),
];
const TAIL: Rational = [
  new Float64Array([
    0.0007745450142783414, 0.022723844989269184, 0.2417807251774506, 1.2704582524523684,
    3.6478483247632045, 5.769497221460691, 4.630337846156546, 1.4234371107496835,
  ]),
  new Float64Array([
    1.0507500716444169e-9, 0.0005475938084995345, 0.015198666563616457, 0.14810397642748008,
    0.6897673349851, 1.6763848301838038, 2.053191626637759, 1,
  ]),
];
const FAR_TAIL: Rational = [
  new Float64Array([
    2.0103343992922881e-7, 0.000027115555687434876, 0.0012426609473880784, 0.026532189526576124,
    0.29656057182850487, 1.7848265399172913, 5.463784911164114, 6.657904643501103,
  ]),
  new Float64Array([
    2.0442631033899397e-15, 1.421511758316446e-7, 0.000018463183175100548, 0.0007868691311456133,
    0.014875361290850615, 0.1369298809227358, 0.599832206555888, 1,
  ]),
];

/** Wichura (1988), algorithm AS 241. */
export function normalQuantile(probability: number): number {
  const q = probability - 0.5;
  const central = 0.180625 - q * q;
  if (central >= 0) return q * rational(central, CENTRE);
  const r = Math.sqrt(-Math.log(Math.min(probability, 1 - probability)));
  if (r === Infinity) return q * r;
  return Math.sign(q) * (r <= 5 ? rational(r - 1.6, TAIL) : rational(r - 5, FAR_TAIL));
}
