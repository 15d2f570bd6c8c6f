/**
 * Why an attempt failed that its caller can back out of, or try another way. It is returned, never thrown: what reaches a
 * user is a `LayerwrightError`.
 */
export class Failure {
  constructor(
    /** A clause that can stand in a message, such as "the tool would meet the plate". */
    readonly reason: string,
    /** Where, in mm. */
    readonly at?: [number, number, number],
  ) {}
}

/** A check that gives nothing when it passes returns `Attempt<undefined>`. */
export type Attempt<T> = T | Failure;
