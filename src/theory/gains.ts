/** Gains that are evenly spaced over `spreadDb`, and centred on 0 dB. */
export const spreadGainsDb = (spreadDb: number, users: number): number[] =>
  Array.from({ length: users }, (_, user) => (users > 1 ? spreadDb * (user / (users - 1) - 0.5) : 0));
