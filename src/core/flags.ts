const MEANINGS = new Map([
  ['range-limit', 'The range is outside the acceptance limits.'],
  ['height-limit', 'A height is outside the acceptance limits.'],
  ['range-uncertain', 'The tail is too short or faint to fix the range.'],
  ['lone-higher-mode', 'Only one higher mode was seen, so its number is a guess.'],
  ['poor-fit', 'The tail does not follow the fitted curves.'],
  ['short-tail', 'The ringing is too brief to be a tweek.'],
  [
    'earlier-tail',
    'The band was ringing before this arrival, so the tail may be an earlier stroke’s.',
  ],
  ['overlap', 'Another stroke arrived so close that the tail may be its own.'],
]);

/** A flag in plain words. An outside plugin's own flag is given as it is. */
export function explainFlag(flag: string): string {
  return MEANINGS.get(flag) ?? flag;
}
