// A row-major matrix times a block of rows. The lanes are the vector dimension, so neither side
// needs packing, which is what a general GEMM would spend its time on at 16 to 128 columns.

struct Matrix {
  const double* data;
  int rows, columns, stride;
};

template <int Height, int Vectors>
QP_INLINE void multiplyPanel(const double* matrix, size_t stride, int depth, Rows in, Rows out,
                             int lanes, bool accumulate) {
  using Part = Pack<Vectors>;
  for (int lane = 0; lane < lanes; lane += Vectors * kWidth) {
    Part sums[Height];
    QP_UNROLL
    for (int i = 0; i < Height; i++) sums[i] = accumulate ? Part::at(out[i] + lane) : Part(0.0);
    for (int k = 0; k < depth; k++) {
      const Part x = Part::at(in[k] + lane);
      QP_UNROLL
      for (int i = 0; i < Height; i++) sums[i] = mulAdd(x, matrix[i * stride + k], sums[i]);
    }
    QP_UNROLL
    for (int i = 0; i < Height; i++) sums[i].storeTo(out[i] + lane);
  }
}

// out = matrix · in, or out += matrix · in. The two blocks must not overlap.
inline void multiplyRows(const Matrix& matrix, Rows in, Rows out, int lanes, bool accumulate) {
  // As wide as fills the registers: 16 of them under AVX2 and SSE2, 32 under AVX-512.
  constexpr int kVectors = kWidth == 8 ? 4 : 2;
  // A slice of `in` stays in L1 while every row of the matrix passes over it.
  const int slice = std::max(32, 2048 / lanes);
  const size_t stride = matrix.stride;
  for (int k = 0; k < matrix.columns; k += slice) {
    const int depth = std::min(slice, matrix.columns - k);
    const bool add = accumulate || k > 0;
    for (int i = 0; i < matrix.rows;) {
      const double* panel = matrix.data + i * stride + k;
      const Rows from = in.from(k), to = out.from(i);
      const int left = matrix.rows - i;
      if (left >= 6 && left != 8) {
        multiplyPanel<6, kVectors>(panel, stride, depth, from, to, lanes, add), i += 6;
      } else if (left >= 4) {
        multiplyPanel<4, kVectors>(panel, stride, depth, from, to, lanes, add), i += 4;
      } else if (left >= 2) {
        multiplyPanel<2, 4>(panel, stride, depth, from, to, lanes, add), i += 2;
      } else {
        multiplyPanel<1, 4>(panel, stride, depth, from, to, lanes, add), i += 1;
      }
    }
  }
}

// Columns [first, first + count) of out = left · right, all row-major.
inline void multiplyMatrices(const double* left, const double* right, int rows, int inner,
                             int columns, int first, int count, double* out) {
  constexpr int kLanes = 32;
  const Buffer<double> in(size_t{kLanes} * inner), product(size_t{kLanes} * rows);
  for (size_t at = first, end = at + count; at < end; at += kLanes) {
    const size_t bytes = std::min<size_t>(kLanes, end - at) * sizeof(double);
    for (size_t k = 0; k < size_t(inner); k++) {
      std::memcpy(&in[k * kLanes], right + k * columns + at, bytes);
    }
    multiplyRows({left, rows, inner, inner}, {in.data(), kLanes}, {product.data(), kLanes}, kLanes,
                 false);
    for (size_t i = 0; i < size_t(rows); i++) {
      std::memcpy(out + i * columns + at, &product[i * kLanes], bytes);
    }
  }
}
