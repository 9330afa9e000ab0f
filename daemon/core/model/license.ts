import parseLicense from 'spdx-expression-parse';

const maxLicenseLength = 1000;

/** Whether the text is valid SPDX, such as `MIT OR Apache-2.0`. */
export function isLicenseExpression(text: string): boolean {
  try {
    return text.length <= maxLicenseLength && Boolean(parseLicense(text));
  } catch {
    return false;
  }
}
