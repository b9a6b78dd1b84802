/* Included before every kernel. The error bounds assume that each operation on doubles rounds
 * once, to a double, in the order written, and that infinities and NaNs are kept. */

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) \
    || defined(_M_FP_FAST) || defined(_M_FP_CONTRACT) \
    || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "tenrho's bounds would be false with -ffast-math, or with any of its parts"
#endif

#if defined(__FLT_EVAL_METHOD__) && (__FLT_EVAL_METHOD__ == 2 || __FLT_EVAL_METHOD__ < 0)
#error "tenrho's bounds would be false in x87 arithmetic: compile with -msse2 -mfpmath=sse"
#endif

typedef char tenrho_needs_double_precision_constants[sizeof(0.1) == sizeof(double) ? 1 : -1];

#if defined(_MSC_VER) && !defined(__clang__)
/* Before Visual Studio 2022, /fp:precise allowed the compiler to fuse a multiply and an add. */
#pragma fp_contract(off)
#endif

#ifdef __MINGW32__
/* The bounds need an exact fma, and the other functions good to one unit in the last place. MinGW
 * links its own versions, and in release 10 its fma is inexact and its pow is off by hundreds of
 * units. So the kernels call those of the Universal C Runtime, as they do when MSVC builds them.
 * __imp_f is the linker's name for the address of a function f that comes from a DLL. */
#define _USE_MATH_DEFINES
#include <math.h>
extern __typeof__(fma) *__imp_fma;
extern __typeof__(pow) *__imp_pow;
extern __typeof__(exp) *__imp_exp, *__imp_exp2, *__imp_expm1, *__imp_sin, *__imp_cos;
extern __typeof__(log) *__imp_log, *__imp_log2, *__imp_log1p;
#define fma(x, y, z) __imp_fma(x, y, z)
#define pow(x, y) __imp_pow(x, y)
#define exp(x) __imp_exp(x)
#define exp2(x) __imp_exp2(x)
#define expm1(x) __imp_expm1(x)
#define sin(x) __imp_sin(x)
#define cos(x) __imp_cos(x)
#define log(x) __imp_log(x)
#define log2(x) __imp_log2(x)
#define log1p(x) __imp_log1p(x)
#endif
