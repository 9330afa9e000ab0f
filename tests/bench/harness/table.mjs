/** A Markdown table that is printed row by row. A row that misses its goal fails the run. */
export class Table {
  /** `clock` names the figure of a timing that is shown: `ms` or `cpuMs`. */
  constructor(clock = 'ms') {
    this.clock = clock;
    console.log('| Work | mochid | Beside | Ratio | Goal | Met |\n|---|--:|---|--:|---|---|');
  }

  /** Sets our timing beside another. Without `most`, the ratio is only reported. */
  times(work, ours, label, theirs, most) {
    this.ratio(work, ours[this.clock], label, theirs[this.clock], 'ms', most);
  }

  ratio(work, ours, label, theirs, unit, most) {
    const ratio = ours / theirs;
    const cells = [work, amount(ours, unit), `${label}: ${amount(theirs, unit)}`, ratio.toFixed(2)];
    this.#row(cells, most === undefined ? '' : `≤ ${most}`, ratio <= most);
  }

  figure(work, value, unit, most) {
    this.#row([work, amount(value, unit), '', ''], most === undefined ? '' : `≤ ${most} ${unit}`, value <= most);
  }

  #row(cells, goal, isMet) {
    if (goal && !isMet) process.exitCode = 1;
    console.log(`| ${[...cells, goal.trim(), goal && (isMet ? 'yes' : '**no**')].join(' | ')} |`);
  }
}

function amount(value, unit) {
  return `${value.toFixed(value < 100 && !Number.isInteger(value) ? 1 : 0)} ${unit}`.trim();
}
