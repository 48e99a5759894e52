// Results are the same on any partition, sums across ranks are exact, and a field that is not finite is
// noticed, only if the compiler keeps the order of operations, infinities and NaNs.

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || \
    defined(__NO_SIGNED_ZEROS__) || __FINITE_MATH_ONLY__
#error "yeenest cannot be compiled with fast math: end the flags with -fno-fast-math, or -fp-model=precise"
#endif
