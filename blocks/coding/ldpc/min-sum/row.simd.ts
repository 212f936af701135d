// One row's Z checks, 32 at a time. Lanes beyond Z hold rubbish that is never read back.

/** An edge is the address that its beliefs are read from, and the start of its column, where they are written. */
export const EDGE: usize = 8;

/** For each 16 checks: their weakest input, the reply to the other inputs, and that XOR the reply to the weakest. */
const summaries = memory.data(24 * 48, 16);
/** The last entry of a table, the strongest message, and the largest magnitude. */
const limits = memory.data<u8>([15, 48, 128]);

/* inline */ function negatedIf(value: v128, mask: v128): v128 {
  return i8x16.sub(v128.xor(value, mask), mask);
}

/* inline */ function isNegative(value: v128): v128 {
  return i8x16.lt_s(value, i8x16.splat(0));
}

/* inline */ function summarize(to: usize, weakest: v128, second: v128, signs: v128, tables: usize): void {
  const f = v128.load(tables);
  const offset = i8x16.swizzle(v128.load(tables, 16), i8x16.min_u(second, v128.load8_splat(limits)));
  const rest = i8x16.min_u(i8x16.sub(second, offset), v128.load8_splat(limits, 1));
  const least = i8x16.min_u(weakest, rest);
  const raised = i8x16.add(least, i8x16.swizzle(f, i8x16.add(weakest, rest)));
  const all = i8x16.sub_sat_u(raised, i8x16.swizzle(f, i8x16.sub(i8x16.max_u(weakest, rest), least)));
  const flipped = isNegative(signs);
  const toOthers = negatedIf(all, flipped);
  v128.store(to, weakest);
  v128.store(to, toOthers, 16);
  v128.store(to, v128.xor(toOthers, negatedIf(rest, flipped)), 32);
}

/** Turns each message into its check's input, in place, and sums the checks up. */
/* inline */ function gather(edges: usize, end: usize, messages: usize, size: usize, odd: v128, tables: usize): void {
  for (let i: usize = 0, summary = summaries; i < size; i += 32, summary += 96) {
    let weakest0 = v128.load8_splat(limits, 2),
      second0 = weakest0,
      signs0 = odd;
    let weakest1 = weakest0,
      second1 = weakest0,
      signs1 = odd;
    let edge = edges;
    do {
      const from = load<usize>(edge) + i;
      const input0 = i8x16.sub_sat_s(v128.load(from), v128.load(messages));
      const input1 = i8x16.sub_sat_s(v128.load(from, 16), v128.load(messages, 16));
      v128.store(messages, input0);
      v128.store(messages, input1, 16);
      const size0 = i8x16.abs(input0),
        size1 = i8x16.abs(input1);
      signs0 = v128.xor(signs0, input0);
      signs1 = v128.xor(signs1, input1);
      second0 = i8x16.min_u(second0, i8x16.max_u(weakest0, size0));
      second1 = i8x16.min_u(second1, i8x16.max_u(weakest1, size1));
      weakest0 = i8x16.min_u(weakest0, size0);
      weakest1 = i8x16.min_u(weakest1, size1);
      messages += 32;
      edge += EDGE;
    } while (edge < end);
    summarize(summary, weakest0, second0, signs0, tables);
    summarize(summary + 48, weakest1, second1, signs1, tables);
  }
}

/* inline */ function beliefFrom(input: v128, weakest: v128, toOthers: v128, change: v128): v128 {
  const reply = v128.xor(toOthers, v128.and(change, i8x16.eq(i8x16.abs(input), weakest)));
  return i8x16.add_sat_s(input, negatedIf(reply, isNegative(input)));
}

/** Goes downwards, so that the start of a column's second copy covers the rubbish at the end of its first. */
/* inline */ function scatter(edges: usize, end: usize, messages: usize, size: usize): void {
  const groupBytes = 4 * (end - edges);
  for (let group = <i32>((size - 1) >> 5); group >= 0; group--) {
    const summary = summaries + 96 * group;
    const weakest0 = v128.load(summary),
      toOthers0 = v128.load(summary, 16),
      change0 = v128.load(summary, 32);
    const weakest1 = v128.load(summary, 48),
      toOthers1 = v128.load(summary, 64),
      change1 = v128.load(summary, 80);
    let message = messages + groupBytes * group,
      edge = edges;
    do {
      const input0 = v128.load(message),
        input1 = v128.load(message, 16);
      const belief0 = beliefFrom(input0, weakest0, toOthers0, change0);
      const belief1 = beliefFrom(input1, weakest1, toOthers1, change1);
      const to = load<usize>(edge, 4) + 32 * group;
      v128.store(message, i8x16.sub(belief0, input0));
      v128.store(message, i8x16.sub(belief1, input1), 16);
      v128.store(to, belief0);
      v128.store(to, belief1, 16);
      v128.store(to + size, belief0);
      v128.store(to + size, belief1, 16);
      message += 32;
      edge += EDGE;
    } while (edge < end);
  }
}

/** A positive belief means 1, so the signs of a check that holds multiply to −1 where its degree is odd. */
/* inline */ export function oddLanes(degree: i32): v128 {
  return i8x16.splat(<i8>-(degree & 1));
}

export function updateRow(edges: usize, degree: i32, messages: usize, size: usize, tables: usize): void {
  const end = edges + EDGE * degree;
  gather(edges, end, messages, size, oddLanes(degree), tables);
  scatter(edges, end, messages, size);
}
