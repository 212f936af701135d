import type { Layout } from './formats.js';

type Sizes = Pick<Layout, 'carriers' | 'streams' | 'bitsPerCarrier'>;

/** For each coded bit of a symbol: its row, which is subcarrier·streams + stream, and its bit in that row's label. */
interface Order {
  readonly rows: Int32Array;
  readonly bits: Int32Array;
}

const secondStreamRotation = 22;

/** The stream parser and the interleaver, in one table. */
function makeOrder({ carriers, streams, bitsPerCarrier }: Sizes): Order {
  const size = carriers * bitsPerCarrier;
  const columns = carriers === 48 ? 16 : 13;
  const perAxis = Math.max(1, bitsPerCarrier / 2);
  const order = { rows: new Int32Array(size * streams), bits: new Int32Array(size * streams) };
  for (let coded = 0; coded < size * streams; coded++) {
    const stream = Math.floor(coded / perAxis) % streams;
    const k = Math.floor(coded / (perAxis * streams)) * perAxis + (coded % perAxis);
    const i = (size / columns) * (k % columns) + Math.floor(k / columns);
    const j = perAxis * Math.floor(i / perAxis) + ((i + size - Math.floor((columns * i) / size)) % perAxis);
    const place = (j + size - stream * secondStreamRotation * bitsPerCarrier) % size;
    // 802.11 gives I the first half of a point's bits; the framework's labels take I and Q in turn.
    const bit = place % bitsPerCarrier;
    order.rows[coded] = Math.floor(place / bitsPerCarrier) * streams + stream;
    order.bits[coded] = 2 * (bit % perAxis) + Math.floor(bit / perAxis);
  }
  return order;
}

const orders: Order[] = [];

/** With its bits in this order and inverted, an 802.11 label is that of the same point in `constellationOf`. */
export const orderOf = (sizes: Sizes): Order =>
  (orders[(sizes.carriers === 48 ? 0 : sizes.streams) * 8 + sizes.bitsPerCarrier] ??= makeOrder(sizes));
