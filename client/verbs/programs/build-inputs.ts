import { selectionInputs } from '../dependencies/selection-inputs';

const { features, allFeatures, noDefaultFeatures } = selectionInputs;

export const buildInputs = {
  features,
  allFeatures,
  noDefaultFeatures,
};
