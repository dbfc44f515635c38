// What the modules share with the classic scripts, and with tools/live/bundle.py.

interface PlotAxis {
  label: string;
  limits: number[];
  log?: boolean;
}

interface PlotCurve {
  x: ArrayLike<number | null>;
  y: ArrayLike<number | null>;
  label: string;
  style: { colour: string; width: number; dashes: number[]; dots?: boolean };
}

interface PlotPanel {
  title: string;
  x: PlotAxis;
  y: PlotAxis;
  curves: PlotCurve[];
}

declare const rlwPlot: {
  element<Tag extends keyof HTMLElementTagNameMap>(
    tag: Tag,
    properties?: Partial<HTMLElementTagNameMap[Tag]>,
    children?: (Node | string)[],
  ): HTMLElementTagNameMap[Tag];
  screen(): { node: HTMLElement; show(panels: PlotPanel[]): void };
};

/** The worker's address, from the folder of the bundles. */
declare const WORKER: string;
/** The addresses of what the worker loads, from its own folder. */
declare const FILES: { pyodide: string; stdlib: string; numpy: string; library: string };
