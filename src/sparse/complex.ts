/** A complex matrix or vector, as its real part and its imaginary part. */
export interface ComplexPair<Part> {
  re: Part;
  im: Part;
}
