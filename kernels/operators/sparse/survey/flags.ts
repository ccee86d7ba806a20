// What `surveyRows` notes about each row, a bit each.

/** The row sums to zero, to rounding. */
export const BALANCED = 1;
/** The diagonal is the row's only nonzero. */
export const DIAGONAL_ONLY = 2;
/** The row is diagonal-only, and another row has a nonzero in its column. */
// @shared
export const FIXED_ROW = 4;
