/* Several callers run small jobs on more threads than there are processors, and one forks.
 * The callers round upwards and flush subnormal numbers, which the workers must not inherit. */

#define _GNU_SOURCE
#include <stddef.h>
#include <stdio.h>
#include <unistd.h>
#ifndef WITHOUT_FORKS
#include <sys/wait.h>
#endif

#define TENRHO_THREADED 1
typedef ptrdiff_t Py_ssize_t;
#include "pool.h"

enum { CALLERS = 3, THREADS = 9, TASKS = 40, JOBS = 600, CHILDREN = 10 };

#define require(condition) ((condition) ? (void) 0 : (puts(#condition), fflush(stdout), _exit(1)))

/* Nothing here is atomic, so ThreadSanitizer reports any order that the pool fails to give. */
typedef struct {
    int threads, tasks, runs[TASKS], by_worker[THREADS];
    volatile int busy[THREADS];
} job_t;

static event_t caller_finished;

static int in_default_mode(void) {
    volatile double least = 0x1p-1074, one = 1;
    return least + least > 0 && one + 0x1p-60 == one;
}

static void leave_default_mode(void) {
    fesetround(FE_UPWARD);
#if defined(__x86_64__)
    write_control(read_control() | 0x8040);
#elif defined(__aarch64__)
    write_control(read_control() | 1 << 24);
#endif
    require(!in_default_mode());
}

static void count(void *argument, Py_ssize_t task, int worker) {
    job_t *job = argument;
    require(task < job->tasks && worker < job->threads);
    require(worker == 0 || in_default_mode());
    require(!job->busy[worker]++);
    if (task % 7 == 0) yield_processor();
    job->runs[task]++;
    job->by_worker[worker]++;
    job->busy[worker]--;
}

static int random_below(int stop, uint32_t *seed) {
    *seed = *seed * 1664525 + 1013904223;
    return (*seed >> 16) % stop;
}

/* Returns how many tasks the caller left to others. */
static int run_jobs(uint32_t seed, int jobs) {
    int shared = 0;
    while (jobs--) {
        job_t job = {.threads = 1 + random_below(THREADS, &seed)};
        job.tasks = random_below(TASKS, &seed);
        pool_spin_for(jobs % 3 * 20);
        pool_run(count, &job, job.tasks, job.threads);
        for (int task = 0; task < TASKS; task++) require(job.runs[task] == (task < job.tasks));
        shared += job.tasks - job.by_worker[0];
    }
    return shared;
}

static THREAD_MAIN call(void *seed) {
    leave_default_mode();
    require(run_jobs((uint32_t) (uintptr_t) seed, JOBS) > 0);
    post(&caller_finished);
    return 0;
}

int main(void) {
    pool_start();
    monitor_init(&caller_finished.monitor);
    for (uintptr_t k = 0; k < CALLERS; k++) require(start_thread(call, (void *) k));
#ifndef WITHOUT_FORKS
    for (int child = 0, status; child < CHILDREN; child++) {
        if (!fork()) {
            alarm(100);
            while (!run_jobs(child, 20)) {}
            _exit(0);
        }
        require(wait(&status) > 0 && status == 0);
    }
#endif
    for (int64_t finished; (finished = counter_load(&caller_finished.count)) < CALLERS;) {
        await_post(&caller_finished, finished, 1);
    }
    return 0;
}
