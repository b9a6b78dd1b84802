/* A pool of threads that a forked child can use again.
 *
 * A caller borrows a team, so concurrent callers never share workers. It publishes a job, opens
 * the team's gate, and works on the tasks itself. When none is left it closes the gate, and waits
 * only for the workers that came through. So a worker that is slow to wake, or that could not be
 * started, delays nothing. Teams and workers are never freed.
 *
 * Processors such as ARM's reorder plain reads and writes. Every plain field that threads share is
 * therefore handed over by a pair of operations on a counter:
 *
 *   What is handed over          Released by                    Acquired by
 *   a team, between callers      storing 0 in `borrowed`        replacing that 0 with 1
 *   the job and the shares       storing OPEN in `gate`         a worker's pass_gate
 *   what a worker's tasks wrote  taking 1 from `gate`           the caller's closing of `gate`
 *
 * If workers are still inside when the gate closes, the last to leave has acquired the others'
 * writes through `gate`, and passes them on by posting `emptied`. Outside the gate, a worker reads
 * no plain field but its own `team` and `number`, which were set before its thread started.
 */

#include <stdlib.h>

#include "float_mode.h"
#include "system.h"

enum {
    MAX_THREADS = 1024,
    MAX_TEAMS = 1024,
    PROCESSOR_WORDS = 128,
    CACHE_LINE = 128,
    OPEN = 2 * MAX_THREADS /* added to a gate's count of workers while it is open */
};

typedef void (*task_function)(void *job, Py_ssize_t task, int worker);

/* A count that one thread can wait on. */
typedef struct {
    counter_t count, sleeping;
    monitor_t monitor;
} event_t;

typedef struct team team_t;

/* Worker 0 is the caller. */
typedef struct {
    team_t *team;
    int number;
    event_t called;
    char before[CACHE_LINE];
    counter_t next; /* the tasks that are left of its own share are next, ..., stop - 1 */
    int64_t stop;
    char after[CACHE_LINE];
} worker_t;

struct team {
    task_function function;
    void *job;
    int threads, size;
    counter_t gate;
    event_t emptied;
    worker_t *workers[MAX_THREADS];
};

static struct { counter_t borrowed; team_t *team; } teams[MAX_TEAMS];
static counter_t spin_microseconds;
static counter_t processors[PROCESSOR_WORDS], processors_version;

/* post writes `count` and then reads `sleeping`, and await_post does the reverse. One of the two
 * sees the other's write only because all four operations are sequentially consistent: with mere
 * release and acquire, a wake-up could be lost. Taking the lock waits until the sleeper is inside
 * monitor_wait, where the notice reaches it. */
static void post(event_t *event) {
    counter_add(&event->count, 1);
    if (counter_load(&event->sleeping)) {
        monitor_enter(&event->monitor);
        monitor_leave(&event->monitor);
        monitor_notify(&event->monitor);
    }
}

/* Spin, and then sleep, until the count is not `seen`. An idle thread spins only if no other
 * wants its processor. */
static void await_post(event_t *event, int64_t seen, int idle) {
    int64_t deadline = microseconds() + counter_load(&spin_microseconds);
    while (microseconds() < deadline) {
        for (int spin = 0; spin < 64; spin++) {
            if (counter_load(&event->count) != seen) return;
            pause_processor();
        }
        if (idle) yield_processor();
    }
    monitor_enter(&event->monitor);
    counter_store(&event->sleeping, 1);
    while (counter_load(&event->count) == seen) monitor_wait(&event->monitor);
    counter_store(&event->sleeping, 0);
    monitor_leave(&event->monitor);
}

/* Its own share first, which it may have in cache from the last job, and then the others'. */
static void take_tasks(team_t *team, int number) {
    for (int turn = 0; turn < team->threads; turn++) {
        worker_t *owner = team->workers[(number + turn) % team->threads];
        while (counter_load(&owner->next) < owner->stop) {
            int64_t task = counter_add(&owner->next, 1);
            if (task < owner->stop) team->function(team->job, (Py_ssize_t) task, number);
        }
    }
}

static int pass_gate(team_t *team) {
    for (;;) {
        int64_t gate = counter_load(&team->gate);
        if (gate < OPEN) return 0;
        if (counter_replace(&team->gate, gate, gate + 1)) return 1;
    }
}

static void follow_processors(int64_t *version) {
    int64_t bits[PROCESSOR_WORDS], latest = counter_load(&processors_version);
    if (latest == *version) return;
    *version = latest;
    for (int word = 0; word < PROCESSOR_WORDS; word++) bits[word] = counter_load(&processors[word]);
    confine_thread(bits, sizeof bits);
}

static THREAD_MAIN serve(void *argument) {
    worker_t *worker = (worker_t *) argument;
    team_t *team = worker->team;
    int64_t version = 0;
    set_default_float_mode();
    for (;;) {
        int64_t seen = counter_load(&worker->called.count);
        follow_processors(&version);
        if (pass_gate(team)) {
            if (worker->number < team->threads) take_tasks(team, worker->number);
            if (counter_add(&team->gate, -1) == 1) post(&team->emptied);
        }
        await_post(&worker->called, seen, 1);
    }
    return 0;
}

/* Returns how many of the threads the team has. */
static int grow(team_t *team, int threads) {
    while (team->size < threads && team->size < MAX_THREADS) {
        worker_t *worker = (worker_t *) calloc(1, sizeof(worker_t));
        if (!worker) break;
        worker->team = team;
        worker->number = team->size;
        monitor_init(&worker->called.monitor);
        if (worker->number && !start_thread(serve, worker)) {
            free(worker);
            break;
        }
        team->workers[team->size++] = worker;
    }
    return team->size < threads ? team->size : threads;
}

/* Returns whether it ran the tasks, which it does not without a second thread. */
static int run_in_team(
    team_t **place, task_function function, void *job, Py_ssize_t tasks, int threads
) {
    if (!*place) {
        if (!(*place = (team_t *) calloc(1, sizeof(team_t)))) return 0;
        monitor_init(&(*place)->emptied.monitor);
    }
    team_t *team = *place;
    if ((threads = grow(team, threads)) < 2) return 0;
    team->function = function;
    team->job = job;
    team->threads = threads;
    for (int number = 0; number < threads; number++) {
        counter_store(&team->workers[number]->next, (int64_t) tasks * number / threads);
        team->workers[number]->stop = (int64_t) tasks * (number + 1) / threads;
    }
    int64_t seen = counter_load(&team->emptied.count);
    counter_store(&team->gate, OPEN);
    for (int number = 1; number < threads; number++) post(&team->workers[number]->called);
    take_tasks(team, 0);
    if (counter_add(&team->gate, -OPEN) != OPEN) await_post(&team->emptied, seen, 0);
    return 1;
}

static void pool_run(task_function function, void *job, Py_ssize_t tasks, int threads) {
    if (threads > tasks) threads = (int) tasks;
    for (int slot = 0; TENRHO_THREADED && threads > 1 && slot < MAX_TEAMS; slot++) {
        if (!counter_replace(&teams[slot].borrowed, 0, 1)) continue;
        int done = run_in_team(&teams[slot].team, function, job, tasks, threads);
        counter_store(&teams[slot].borrowed, 0);
        if (done) return;
        break;
    }
    for (Py_ssize_t task = 0; task < tasks; task++) function(job, task, 0);
}

/* A child has none of the workers, and their locks may be held, so it starts new teams. */
static void forget_teams(void) {
    for (int slot = 0; slot < MAX_TEAMS; slot++) {
        teams[slot].borrowed = 0;
        teams[slot].team = NULL;
    }
}

static void pool_start(void) { after_fork(forget_teams); }

static void pool_spin_for(int64_t duration) { counter_store(&spin_microseconds, duration); }

static void pool_confine(const uint64_t *bits) {
    for (int word = 0; word < PROCESSOR_WORDS; word++) {
        counter_store(&processors[word], (int64_t) bits[word]);
    }
    counter_add(&processors_version, 1);
}
