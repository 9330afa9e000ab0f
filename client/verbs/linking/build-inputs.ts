import { listOption, option, toggle } from '../../command-line/inputs';

export const buildInputs = {
  package: option('NAME', 'The workspace member, if not the one here', 'p'),
  features: listOption('FEATURES', 'Switch on these features', 'F'),
  allFeatures: toggle('Switch on every feature'),
  noDefaultFeatures: toggle('Leave the default features off'),
};
