import { option } from '../../command-line/inputs';
import { selectionInputs } from '../dependencies/selection-inputs';

const { features, allFeatures, noDefaultFeatures } = selectionInputs;

export const buildInputs = {
  package: option('NAME', 'The workspace member, if not the one here', 'p'),
  features,
  allFeatures,
  noDefaultFeatures,
};
