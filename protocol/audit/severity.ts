/** The mildest first. An advisory that gives none is `unknown`, which no threshold may let through. */
export const severities = ['info', 'low', 'medium', 'high', 'critical'] as const;

export type Severity = (typeof severities)[number] | 'unknown';
