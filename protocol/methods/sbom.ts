export const sbomFormats = ['cyclonedx', 'spdx'] as const;

export type SbomFormat = (typeof sbomFormats)[number];
