/** The phase from one antenna of a half-wavelength line array to the next, for a wave at this angle from broadside. */
export const cyclesPerAntenna = (angleDeg: number): number => Math.sin((angleDeg * Math.PI) / 180) / 2;
