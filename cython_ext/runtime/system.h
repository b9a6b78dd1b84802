/* What the pool needs of the operating system: atomics, locks, a clock and threads. */

#include <stdint.h>

/* Each counter_* operation is atomic and sequentially consistent, which pool.h relies on.
 * counter_add returns the value from before, and counter_replace whether it found `old`. */
typedef volatile int64_t counter_t;

#ifdef _WIN32

#ifndef WIN32_LEAN_AND_MEAN
#define WIN32_LEAN_AND_MEAN
#endif
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <process.h>
#include <windows.h>

#define counter_load(counter) InterlockedCompareExchange64(counter, 0, 0)
#define counter_store(counter, value) ((void) InterlockedExchange64(counter, value))
#define counter_add(counter, step) InterlockedExchangeAdd64(counter, step)
#define counter_replace(counter, old, value) \
    (InterlockedCompareExchange64(counter, value, old) == (old))

typedef struct { SRWLOCK lock; CONDITION_VARIABLE condition; } monitor_t;
#define monitor_init(m) (InitializeSRWLock(&(m)->lock), InitializeConditionVariable(&(m)->condition))
#define monitor_enter(m) AcquireSRWLockExclusive(&(m)->lock)
#define monitor_leave(m) ReleaseSRWLockExclusive(&(m)->lock)
#define monitor_wait(m) SleepConditionVariableSRW(&(m)->condition, &(m)->lock, INFINITE, 0)
#define monitor_notify(m) WakeConditionVariable(&(m)->condition)

#define pause_processor() YieldProcessor()
#define yield_processor() SwitchToThread()
#define after_fork(function) ((void) 0)
#define THREAD_MAIN unsigned __stdcall

static int64_t microseconds(void) {
    LARGE_INTEGER ticks, rate;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&rate);
    return (int64_t) (1e6 * (double) ticks.QuadPart / (double) rate.QuadPart);
}

static int start_thread(unsigned (__stdcall *run)(void *), void *argument) {
    uintptr_t thread = _beginthreadex(NULL, 0, run, argument, 0, NULL);
    return thread && CloseHandle((HANDLE) thread);
}

#else

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <time.h>

#define counter_load(counter) __atomic_load_n(counter, __ATOMIC_SEQ_CST)
#define counter_store(counter, value) __atomic_store_n(counter, value, __ATOMIC_SEQ_CST)
#define counter_add(counter, step) __atomic_fetch_add(counter, step, __ATOMIC_SEQ_CST)
static inline int counter_replace(counter_t *counter, int64_t old, int64_t value) {
    return __atomic_compare_exchange_n(counter, &old, value, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
}

typedef struct { pthread_mutex_t lock; pthread_cond_t condition; } monitor_t;
#define monitor_init(m) \
    (pthread_mutex_init(&(m)->lock, NULL), pthread_cond_init(&(m)->condition, NULL))
#define monitor_enter(m) pthread_mutex_lock(&(m)->lock)
#define monitor_leave(m) pthread_mutex_unlock(&(m)->lock)
#define monitor_wait(m) pthread_cond_wait(&(m)->condition, &(m)->lock)
#define monitor_notify(m) pthread_cond_signal(&(m)->condition)

#if defined(__x86_64__) || defined(__i386__)
#define pause_processor() __builtin_ia32_pause()
#elif defined(__aarch64__)
#define pause_processor() __asm__ __volatile__("yield")
#else
#define pause_processor() ((void) 0)
#endif
#define yield_processor() sched_yield()
#define after_fork(function) pthread_atfork(NULL, NULL, function)
#define THREAD_MAIN void *

static int64_t microseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t) now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

/* The new thread blocks every signal that is not a fault of its own, so the host's threads get them. */
static int start_thread(void *(*run)(void *), void *argument) {
    pthread_t thread;
    sigset_t blocked, before;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGSEGV);
    sigdelset(&blocked, SIGBUS);
    sigdelset(&blocked, SIGFPE);
    sigdelset(&blocked, SIGILL);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    int started = pthread_create(&thread, NULL, run, argument) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (started) pthread_detach(thread);
    return started;
}

#endif

/* A set of processors is a row of bits, as Linux takes it. Elsewhere threads are not confined. */
#ifdef __linux__
#define confine_thread(bits, bytes) sched_setaffinity(0, bytes, (const cpu_set_t *) (bits))
#else
#define confine_thread(bits, bytes) ((void) 0)
#endif
