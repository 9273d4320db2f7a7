export const formatCount = (count: number): string => count.toLocaleString("en-US");

export const formatRate = (cycles: number, seconds: number): string =>
  `${formatCount(Math.round(Number((seconds > 0 ? cycles / seconds : 0).toPrecision(3))))} cycles/s`;

export const formatSpeed = ({ cycles, seconds }: { readonly cycles: number; readonly seconds: number }): string =>
  `${formatCount(cycles)} cycles in ${seconds.toFixed(2)} s: ${formatRate(cycles, seconds)}`;
