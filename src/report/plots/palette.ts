/** Okabe and Ito's colours, which stay apart under every common colour blindness; their yellow is too pale for lines. */
export const colours = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'] as const;

const greys = ['#000000', '#666666'];

/** SVG paths around the origin, about 8 pixels across. */
const markers = [
  'M3.7,0A3.7,3.7 0 1 1 -3.7,0A3.7,3.7 0 1 1 3.7,0Z',
  'M-3.3,-3.3H3.3V3.3H-3.3Z',
  'M0,-4.8L4.3,3H-4.3Z',
  'M0,-4.8L4,0L0,4.8L-4,0Z',
  'M-3.5,-3.5L3.5,3.5M-3.5,3.5L3.5,-3.5',
  'M-4.5,0H4.5M0,-4.5V4.5',
];

const dashes = ['none', '7 3', '10 3 2 3', '4 3', '13 4'];

export const referenceDash = '0.1 4';

export interface SeriesStyle {
  readonly colour: string;
  readonly marker: string;
  readonly dash: string;
}

/** The lists' lengths share no factor, so 210 series all differ, and 30 even in black and white. */
export const styleOf = (index: number, grey = false): SeriesStyle => ({
  colour: grey ? greys[index % greys.length] : colours[index % colours.length],
  marker: markers[index % markers.length],
  dash: dashes[index % dashes.length],
});
