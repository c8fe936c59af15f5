/* What the test programs share. tests/programs.rs says how they are run. */
#include <core/eos.h>
#include <string.h>

#define UNUSED __attribute__((unused))

/* Defines a task's entry function or an alarm's handler, which may ignore its `arg`. */
#define TASK(name) static void name(void *arg UNUSED)
#define ALARM TASK
#define HANDLER(name) static void name(int8s_t irq UNUSED, void *arg UNUSED)

/* Interrupts the caller as the device on that line would. */
#define RAISE(line) __asm__ volatile("int %0" : : "i"(0x20 + (line)) : "memory")

#define NO_WAIT (-1)
#define FOREVER 0

static inline unsigned now(void) { return eos_get_system_timer()->tick; }

/* Keeps the CPU until that tick. */
static inline void spin_until(unsigned tick) {
    while ((int)(now() - tick) < 0) {}
}

static inline void check_equal(int line, const char *what, unsigned actual, unsigned expected) {
    if (actual == expected) return;
    printf("FAILED at line %d, tick %u: %s is %d, not %d\n", line, now(), what, actual, expected);
    eos_exit(1);
}

#define CHECK_EQUAL(actual, expected) check_equal(__LINE__, #actual, (unsigned)(actual), (unsigned)(expected))
#define CHECK(condition) check_equal(__LINE__, #condition, !!(condition), 1)

static inline void pass(void) {
    printf("passed\n");
    eos_exit(0);
}

/* A record of the order in which things happened. */
static char notes[256] UNUSED;

static inline void note(const char *text) {
    int32u_t were_on = eos_disable_interrupt();
    strcat(notes, text);
    eos_restore_interrupt(were_on);
}

/* Checks the notes since the last such check. */
#define CHECK_NOTES(expected)                                                                      \
    do {                                                                                           \
        if (strcmp(notes, expected) != 0) printf("the notes are \"%s\", not \"%s\"\n", notes, expected); \
        CHECK(strcmp(notes, expected) == 0);                                                       \
        notes[0] = 0;                                                                              \
    } while (0)

/* Creates a task on the next of sixteen control blocks and stacks. */
static inline eos_tcb_t *spawn(void (*entry)(void *), const void *arg, unsigned priority) {
    static eos_tcb_t tasks[16];
    static char stacks[16][4096];
    static unsigned spawned;
    unsigned index = spawned++;
    CHECK(index < 16);
    eos_create_task(&tasks[index], stacks[index], sizeof stacks[index], entry, (void *)arg, priority);
    return &tasks[index];
}
