// What other services may use of this one.

export { AdvisoryDatabase, type Hit } from './advisory-database';
export { type FeedLocation, type FeedReading, feedLocationsOf, readFeed } from './feeds';
export { auditFix, fixedBy } from './fix';
export { searchAuditFix } from './fix-search';
