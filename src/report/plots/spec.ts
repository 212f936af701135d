export interface Axis {
  readonly label: string;
  /** Values that are not positive are left out. */
  readonly log?: boolean;
  /** By default, what the series that are not `reference` span. */
  readonly domain?: readonly [number, number];
}

export interface ChartPoint {
  /** If any is a string, the axis lists categories and no lines are drawn. */
  readonly x: number | string;
  /** Without one, the line has a gap. */
  readonly y?: number | null;
  readonly interval?: readonly [number, number];
  /** No error was seen, and `y` is the upper bound: an arrow down, apart from the line, and a mark in the strip below the axis. */
  readonly upperBound?: boolean;
  /** No error was seen, and no bound is worth drawing. It is only marked in that strip. */
  readonly errorFree?: boolean;
  /** It may have diverged, so it stretches the axis only a little. Beyond that it is an arrow at the top. */
  readonly suspect?: boolean;
}

export interface ChartSeries {
  readonly name: string;
  readonly points: readonly ChartPoint[];
  /** Which colour, marker and dash; by default the series' place in the list. */
  readonly style?: number;
  /** `measured`, the default, has markers; `curve` has none; `points` has no line; `reference` is dotted. */
  readonly kind?: 'measured' | 'curve' | 'points' | 'reference';
}

/** A labelled straight line across the chart, at `x` or at `y`. */
export interface ChartRule {
  readonly x?: number;
  readonly y?: number;
  readonly label?: string;
}

export interface LineChartSpec {
  readonly title?: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly ChartSeries[];
  /** One legend entry for all the `reference` series that have no name. */
  readonly referenceName?: string;
  readonly rules?: readonly ChartRule[];
  readonly grey?: boolean;
  /** In pixels; the legend adds to the height. */
  readonly width?: number;
  readonly height?: number;
}

/** Points in the complex plane, on equal axes. */
export interface ScatterChartSpec {
  readonly title?: string;
  readonly re: ArrayLike<number>;
  readonly im: ArrayLike<number>;
  /** Drawn as crosses: where the points should be. */
  readonly ideal?: { readonly re: ArrayLike<number>; readonly im: ArrayLike<number> };
  /** The axes run from −limit to limit; by default they hold all but far outliers. */
  readonly limit?: number;
  readonly style?: number;
  readonly width?: number;
}
