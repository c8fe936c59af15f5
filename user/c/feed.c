/* An interrupt handler feeds a queue, and a task does the slow work.
 *
 * The device is the PC's real-time clock, set to interrupt 16 times a second. A handler may not wait,
 * so it sends with the timeout -1, and counts what does not fit. */
#include <core/eos.h>

enum { CLOCK_LINE = 8, INDEX_PORT = 0x70, DATA_PORT = 0x71, SAMPLES = 4 };

static eos_mqueue_t samples;
static int32u_t ring[SAMPLES];
static volatile int dropped;

static eos_tcb_t consumer_task, background_task;
static char stacks[2][4096];

static void clock_write(int8u_t index, int8u_t value) {
    eos_out8(INDEX_PORT, index);
    eos_out8(DATA_PORT, value);
}

/* The clock interrupts again only after its register C has been read. */
static void clock_acknowledge(void) {
    eos_out8(INDEX_PORT, 0x0C);
    eos_in8(DATA_PORT);
}

static void on_clock(int8s_t line, void *queue) {
    (void)line;
    int32u_t tick = eos_get_system_timer()->tick;
    if (!eos_send_message(queue, &tick, -1)) dropped++;
    clock_acknowledge();
}

static void consumer(void *queue) {
    for (int count = 1; count <= SAMPLES; count++) {
        int32u_t tick;
        eos_receive_message(queue, &tick, 0);
        printf("sample %d was taken during tick %u\n", count, tick);
    }
    printf("%d dropped\n", dropped);
    eos_exit(0);
}

/* Something for the handler to interrupt. */
static void background(void *arg) {
    (void)arg;
    for (;;) {}
}

void eos_user_main(void) {
    eos_init_mqueue(&samples, ring, SAMPLES, sizeof ring[0], FIFO);
    eos_create_task(&consumer_task, stacks[0], sizeof stacks[0], consumer, &samples, 10);
    eos_create_task(&background_task, stacks[1], sizeof stacks[1], background, NULL, LOWEST_PRIORITY);

    eos_set_interrupt_handler(CLOCK_LINE, on_clock, &samples);
    clock_write(0x0A, 0x2C); /* 16 Hz */
    clock_write(0x0B, 0x42); /* periodic interrupts on */
    clock_acknowledge();
    eos_enable_irq_line(CLOCK_LINE);
}
