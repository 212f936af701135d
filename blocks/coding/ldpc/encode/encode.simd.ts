import { take } from 'rxsdr/simd/scratch';
import { columnOf, copy, copyTwice, nextRow, shiftOf, strideOf } from '../code/columns.simd';

export function addParity(word: usize, solved: usize, rows: i32, columns: i32, lifting: i32): void {
  const size = <usize>lifting,
    stride = strideOf(size);
  const doubled = take(stride * columns),
    sum = take(size);
  const firstParity = columnOf(nextRow(solved) - 4);
  for (let column: usize = 0; column < firstParity; column++) {
    copyTwice(doubled + column * stride, word + column * size, size);
  }
  for (let row = solved; rows > 0; rows--, row = nextRow(row)) {
    const last = nextRow(row) - 4;
    for (let i: usize = 0; i < size; i += 32) {
      let low = i8x16.splat(0),
        high = low;
      for (let edge = row + 2; edge < last; edge += 4) {
        const at = doubled + columnOf(edge) * stride + shiftOf(edge) + i;
        low = v128.xor(low, v128.load(at));
        high = v128.xor(high, v128.load(at, 16));
      }
      v128.store(sum + i, low);
      v128.store(sum + i, high, 16);
    }
    // Only the core's four parity columns are read again.
    if (columnOf(last) < firstParity + 4) copyTwice(doubled + columnOf(last) * stride, sum, size);
    copy(word + columnOf(last) * size, sum, size);
  }
}
