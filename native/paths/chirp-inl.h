// x ← Re(after · (kernel ∗ (before · x))), by FFT: Bluestein's (1970) form of a sine transform.
// Lanes are independent, so each butterfly is scalar code on vectors and needs no shuffle.

struct Complex {
  Vec re, im;
};

QP_INLINE Complex operator+(Complex a, Complex b) { return {a.re + b.re, a.im + b.im}; }
QP_INLINE Complex operator-(Complex a, Complex b) { return {a.re - b.re, a.im - b.im}; }
// a + ib and a − ib.
QP_INLINE Complex plusI(Complex a, Complex b) { return {a.re - b.im, a.im + b.re}; }
QP_INLINE Complex minusI(Complex a, Complex b) { return {a.re + b.im, a.im - b.re}; }

QP_INLINE Complex times(Complex a, const double* w) {
  const Vec re = splat(w[0]), im = splat(w[1]);
  return {mulAdd(a.re, re, -(a.im * im)), mulAdd(a.im, re, a.re * im)};
}

QP_INLINE Complex timesConjugate(Complex a, const double* w) {
  const Vec re = splat(w[0]), im = splat(w[1]);
  return {mulAdd(a.re, re, a.im * im), mulAdd(a.im, re, -(a.re * im))};
}

// Four-point transforms, with the frequencies in bit-reversed order.
QP_INLINE void forward4(Complex& a, Complex& b, Complex& c, Complex& d) {
  const Complex s = a + c, t = a - c, u = b + d, v = b - d;
  a = s + u, b = s - u, c = minusI(t, v), d = plusI(t, v);
}

QP_INLINE void backward4(Complex& a, Complex& b, Complex& c, Complex& d) {
  const Complex s = a + b, u = a - b, t = c + d, v = c - d;
  a = s + t, c = s - t, b = plusI(u, v), d = minusI(u, v);
}

QP_INLINE void convolve2(Complex* x, const double* spectrum) {
  const Complex a = times(x[0] + x[1], spectrum), b = times(x[0] - x[1], spectrum + 2);
  x[0] = a + b, x[1] = a - b;
}

QP_INLINE void convolve4(Complex* x, const double* spectrum) {
  Complex a = x[0], b = x[1], c = x[2], d = x[3];
  forward4(a, b, c, d);
  a = times(a, spectrum), b = times(b, spectrum + 2);
  c = times(c, spectrum + 4), d = times(d, spectrum + 6);
  backward4(a, b, c, d);
  x[0] = a, x[1] = b, x[2] = c, x[3] = d;
}

// Circular convolution of n points. Recursing depth first keeps the small transforms in L1, and the
// spectrum is stored in bit-reversed order, so nothing is ever permuted. The n-th root of unity is
// `step` doubles into `roots`.
inline void convolve(Complex* x, size_t n, const double* spectrum, const double* roots,
                     size_t step) {
  if (n == 2) return convolve2(x, spectrum);
  if (n == 4) return convolve4(x, spectrum);
  const size_t quarter = n / 4;
  Complex *x0 = x, *x1 = x0 + quarter, *x2 = x1 + quarter, *x3 = x2 + quarter;
  for (size_t i = 0; i < quarter; i++) {
    Complex a = x0[i], b = x1[i], c = x2[i], d = x3[i];
    forward4(a, b, c, d);
    x0[i] = a;
    x1[i] = times(b, roots + 2 * i * step);
    x2[i] = times(c, roots + i * step);
    x3[i] = times(d, roots + 3 * i * step);
  }
  for (size_t at = 0; at < n; at += quarter) {
    if (quarter == 4) {
      convolve4(x + at, spectrum + 2 * at);
    } else if (quarter == 2) {
      convolve2(x + at, spectrum + 2 * at);
    } else {
      convolve(x + at, quarter, spectrum + 2 * at, roots, 4 * step);
    }
  }
  for (size_t i = 0; i < quarter; i++) {
    Complex a = x0[i], b = timesConjugate(x1[i], roots + 2 * i * step),
            c = timesConjugate(x2[i], roots + i * step),
            d = timesConjugate(x3[i], roots + 3 * i * step);
    backward4(a, b, c, d);
    x0[i] = a, x1[i] = b, x2[i] = c, x3[i] = d;
  }
}

// The upper half of the input is zero and that of the output unused, so the outermost radix-2 pass
// merges into the two chirps.
inline void applyChirp(const Stage& stage, Rows rows, int lanes, double* scratch) {
  const size_t length = stage.length, size = stage.size, half = size / 2;
  const double *before = stage.weights.data(), *after = before + 2 * length,
               *spectrum = after + 2 * length, *roots = spectrum + 2 * size;
  Complex *even = reinterpret_cast<Complex*>(scratch), *odd = even + half;
  for (int lane = 0; lane < lanes; lane += kWidth) {
    for (size_t i = 0; i < length; i++) {
      const Vec x = load(rows[i] + lane);
      even[i] = {x * before[2 * i], x * before[2 * i + 1]};
      odd[i] = times(even[i], roots + 2 * i);
    }
    for (size_t i = length; i < half; i++) even[i] = odd[i] = {splat(0), splat(0)};
    convolve(even, half, spectrum, roots, 4);
    convolve(odd, half, spectrum + size, roots, 4);
    for (size_t i = 0; i < length; i++) {
      const Complex y = even[i] + timesConjugate(odd[i], roots + 2 * i);
      store(times(y, after + 2 * i).re, rows[i] + lane);
    }
  }
}
