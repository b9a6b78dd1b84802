/* The floating-point mode that the error bounds assume. */

#include <fenv.h>
#include <stdint.h>

/* Standard C knows nothing of flushing subnormal numbers to zero, and not every C library's fenv_t
 * or FE_DFL_ENV covers it. So the processor's control register is also read and written directly. */
#if defined(__x86_64__) || defined(_M_X64)
#include <xmmintrin.h>
#define DEFAULT_CONTROL 0x1F80 /* of MXCSR */
#define read_control() _mm_getcsr()
#define write_control(bits) _mm_setcsr((unsigned) (bits))
#elif defined(__aarch64__) && defined(__GNUC__)
#define DEFAULT_CONTROL 0 /* of FPCR */
static inline uint64_t read_control(void) {
    uint64_t bits;
    __asm__ __volatile__("mrs %0, fpcr" : "=r"(bits));
    return bits;
}
static inline void write_control(uint64_t bits) {
    __asm__ __volatile__("msr fpcr, %0" : : "r"(bits) : "memory");
}
#else
#define read_control() 0
#define write_control(bits) ((void) 0)
#endif

typedef struct { fenv_t environment; uint64_t control; } float_mode_t;

static inline void save_float_mode(float_mode_t *mode) {
    mode->control = read_control();
    fegetenv(&mode->environment);
}

static inline void restore_float_mode(const float_mode_t *mode) {
    fesetenv(&mode->environment);
    write_control(mode->control);
}

/* Round to nearest, keep subnormal numbers, and trap nothing. */
static inline void set_default_float_mode(void) {
    fesetenv(FE_DFL_ENV);
    write_control(DEFAULT_CONTROL);
}
