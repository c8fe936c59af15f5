/* How late a device interrupt can be while CROWD tasks time out together, requeue by priority and print.
 * The real-time clock interrupts 4096 times a second; the figure is the longest interval between two
 * of its handler's runs, less the nominal one, in instructions. Run with SHIFT=7. */
#include <core/eos.h>

#define UNUSED __attribute__((unused))

#define SHIFT 7
#define RTC_IRQ 8
#define RTC_PERIOD_NS 244141
#define WAIT (CROWD > 250 ? 40 : 4)
#define ROUNDS 100

static eos_tcb_t tasks[CROWD + 2];
static unsigned stacks[CROWD + 2][1024];
static eos_semaphore_t never;
static volatile unsigned previous, longest, interrupts, timeouts;

static void out(unsigned short port, unsigned char value) { __asm__ volatile("outb %0, %1" : : "a"(value), "Nd"(port)); }
static void rtc_write(int index, int value) { out(0x70, index); out(0x71, value); }
static void rtc_acknowledge(void) { out(0x70, 0x0C); __asm__ volatile("inb $0x71, %%al" : : : "eax"); }

static void on_rtc(int8s_t irq UNUSED, void *arg UNUSED) {
    unsigned now;
    __asm__ volatile("rdtsc" : "=a"(now) : : "edx");
    if (interrupts++ > 2 && now - previous > longest) longest = now - previous;
    previous = now;
    rtc_acknowledge();
}

static void waiter(void *arg UNUSED) {
    for (;;) {
        eos_acquire_semaphore(&never, WAIT);
        timeouts++;
    }
}

/* Keeps the CPU from halting, where QEMU's virtual time drops every other RTC interrupt. */
static void spinner(void *arg UNUSED) { for (;;) {} }

static void driver(void *arg UNUSED) {
    eos_sleep(2 * WAIT);
    eos_set_interrupt_handler(RTC_IRQ, on_rtc, NULL);
    rtc_write(0x0A, 0x24);
    rtc_write(0x0B, 0x42);
    rtc_acknowledge();
    eos_enable_irq_line(RTC_IRQ);
    for (int round = 0; round < ROUNDS; round++) {
        printf("round %3d, a line long enough to keep the serial port busy for a while\n", round);
        eos_sleep(WAIT);
    }
    unsigned late = longest > RTC_PERIOD_NS ? (longest - RTC_PERIOD_NS) >> SHIFT : 0;
    int ok = interrupts > ROUNDS * 100 && timeouts > ROUNDS * CROWD / 2;
    printf("bench latency-%d %u %s\n", CROWD, late, ok ? "ok" : "WRONG");
    eos_exit(0);
}

void eos_user_main(void) {
    eos_init_semaphore(&never, 0, PRIORITY);
    eos_create_task(&tasks[CROWD], stacks[CROWD], sizeof stacks[0], driver, NULL, 0);
    eos_create_task(&tasks[CROWD + 1], stacks[CROWD + 1], sizeof stacks[0], spinner, NULL, LOWEST_PRIORITY);
    for (int i = 0; i < CROWD; i++) eos_create_task(&tasks[i], stacks[i], sizeof stacks[0], waiter, NULL, 1 + i * 7 % 60);
}
