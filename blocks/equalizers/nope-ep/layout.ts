// A column is one symbol time of one carrier. The kernels keep a row of users for each column, filled up to whole
// SIMD vectors with users whom nobody hears.

export const widthOf = (users: number): number => 4 * Math.ceil(users / 4);

/** The variance of what the channel says of a user whom it does not reach. Its inverse square still fits float32. */
export const unheard = 1e12;

/** The least ridge, as a share of each user's gain, with which float32 can factorize any Gram matrix. */
export const leastRidge = 2e-6;
