import { listOption, option, toggle } from '../../command-line/inputs';

/** The flags by which a verb picks a part of the lock. */
export const selectionInputs = {
  target: option('TARGET', 'Only what this target needs'),
  platform: option('PLATFORM', 'What this platform needs, or `all`'),
  features: listOption('NAMES', "Switch on these of the project's features", 'F'),
  allFeatures: toggle("Switch on all of the project's features"),
  noDefaultFeatures: toggle('Leave the default features off'),
  noDev: toggle('Leave dev-dependencies out'),
};
