/* Lands a real timer interrupt on a chosen instruction boundary, and proves that it landed there.
 *
 * A window of code is first rehearsed under the trap flag, which lists its boundaries and tells at
 * which of them interrupts are on. It is then run again with a one-shot timer count aimed at one of
 * those. A stub in front of the kernel's vector notes the interrupted address and the time. Both
 * must be the rehearsal's, so not even two turns of a loop can be taken for each other.
 *
 * This needs --shift 10, at which a count of the timer is shorter than an instruction. */

enum { INSTRUCTION_NS = 1024, COUNTS_PER_SECOND = 1193182 };
enum { COUNTER_PORT = 0x40, COMMAND_PORT = 0x43, UNUSED_PORT = 0x80, ONE_SHOT = 0x30 };
enum { TRAP_VECTOR = 1, TIMER_VECTOR = 0x20, TRAP_FLAG = 1 << 8, INTERRUPT_FLAG = 1 << 9, STI = 0xFB };

/* In place of a boundary's number. */
enum { REHEARSAL = -1 };
enum { MOST_BOUNDARIES = 8192 };

static struct boundary {
    const unsigned char *address;
    int interrupts_on;
} boundaries[MOST_BOUNDARIES];
static int boundary_count;
static volatile int rehearsing;

/* The stubs share these with C. Times are the time-stamp counter's, in nanoseconds. */
void *kernel_tick;
const unsigned char *volatile landed_address;
volatile unsigned landed_time, opened_time;

void trap_stub(void), timer_stub(void);
__asm__(".pushsection .text\n"
        "trap_stub:  pushal; lea 32(%esp), %eax; push %eax; call note_boundary; pop %eax; popal; iret\n"
        "timer_stub: push %eax; push %edx; rdtsc; mov %eax, landed_time\n"
        "            mov 8(%esp), %eax; mov %eax, landed_address\n"
        "            pop %edx; pop %eax; jmp *kernel_tick\n"
        ".popsection");

struct trap_frame {
    const unsigned char *address;
    unsigned segment, flags;
};

void note_boundary(volatile struct trap_frame *frame) {
    /* A task switch brings other flags, so every step sets or clears this one anew. */
    frame->flags = rehearsing ? frame->flags | TRAP_FLAG : frame->flags & ~TRAP_FLAG;
    if (!rehearsing) return;
    CHECK(boundary_count + 2 <= MOST_BOUNDARIES);
    /* No interrupt is taken just after an sti, and some versions of QEMU take no trap there either. */
    const unsigned char *previous = boundary_count > 0 ? boundaries[boundary_count - 1].address : NULL;
    if (previous && *previous == STI) {
        boundaries[boundary_count++] = (struct boundary){previous + 1, 0};
        if (frame->address == previous + 1) return;
    }
    boundaries[boundary_count++] = (struct boundary){frame->address, frame->flags & INTERRUPT_FLAG};
}

/* Returns the code that the vector led to before. */
static void *redirect(int vector, void (*stub)(void)) {
    struct __attribute__((packed)) {
        int16u_t limit;
        volatile struct { int16u_t low, segment, type, high; } *gates;
    } table;
    __asm__("sidt %0" : "=m"(table));
    uintptr_t before = table.gates[vector].high << 16 | table.gates[vector].low;
    table.gates[vector].low = (uintptr_t)stub;
    table.gates[vector].high = (uintptr_t)stub >> 16;
    return (void *)before;
}

static void out(int16u_t port, int8u_t byte) { __asm__ volatile("out %0, %1" : : "a"(byte), "d"(port)); }

/* From now on the timer interrupts only when it is aimed. */
static void take_over_timer(void) {
    eos_disable_interrupt();
    redirect(TRAP_VECTOR, trap_stub);
    kernel_tick = redirect(TIMER_VECTOR, timer_stub);
    out(COMMAND_PORT, ONE_SHOT);
    out(COUNTER_PORT, 100);
    out(COUNTER_PORT, 0);
    eos_enable_interrupt();
    spin_until(now() + 1);
}

/* Enters the kernel as the timer would. Unlike `int`, this keeps the trap flag. */
static void tick(void) { __asm__ volatile("pushf; cli; push %%cs; call *kernel_tick" : : : "memory", "cc"); }

/* Runs `window` with the interrupt aimed at that boundary. A rehearsal gets its tick afterwards. */
static __attribute__((noipa)) void run_window(void (*window)(void), int target) {
    /* Our own instructions: from loading the count to boundary 0, and between the two readings of
     * the time if the interrupt lands there. */
    enum { LEAD = 5, READINGS_APART = 7 };
    /* The last count to end clearly before the boundary, which is after the boundary before it. */
    unsigned count = ((target + LEAD) * INSTRUCTION_NS - 100ull) * COUNTS_PER_SECOND / 1000000000;
    /* A rehearsal runs the same instructions, but its count goes nowhere. */
    int16u_t port = target == REHEARSAL ? UNUSED_PORT : COUNTER_PORT;
    unsigned flags = INTERRUPT_FLAG | (target == REHEARSAL ? TRAP_FLAG : 0), high = count >> 8;

    landed_address = NULL;
    rehearsing = target == REHEARSAL;
    if (rehearsing) boundary_count = 0;
    out(port, count);
    __asm__ volatile("out %%al, %%dx; rdtsc; mov %%eax, opened_time; push %2; popf; nop"
                     : "+a"(high), "+d"(port) : "c"(flags) : "memory", "cc");
    window();
    rehearsing = 0;

    if (target == REHEARSAL) return tick();
    /* A failure here may also mean that the window did not take the path of its rehearsal. */
    CHECK_EQUAL(landed_address, boundaries[target].address);
    CHECK_EQUAL(landed_time - opened_time, (target + READINGS_APART) * INSTRUCTION_NS);
}
