/* A driver for the PS/2 keyboard, which tells of each key that goes down or up. Escape ends it.
 *
 *     make run APP=keyboard LIVE=1 TICKS=0 QEMU_ARGS="-monitor unix:/tmp/monitor,server=on,wait=off"
 *     echo sendkey shift-a | nc -U /tmp/monitor    # in another terminal
 *
 * The handler does only what cannot wait: it takes the device's byte. A task does the rest. */
#include <core/eos.h>

enum { LINE = 1, DATA_PORT = 0x60, STATUS_PORT = 0x64, HAS_BYTE = 1 };
enum { ESCAPE = 0x01, RELEASED = 0x80, PREFIX = 0xE0 };

static eos_mqueue_t codes;
static int8u_t ring[32];
static eos_tcb_t task;
static char stack[4096];

static void on_key(int8s_t line, void *arg) {
    (void)line, (void)arg;
    while (eos_in8(STATUS_PORT) & HAS_BYTE) {
        int8u_t code = eos_in8(DATA_PORT);
        eos_send_message(&codes, &code, -1);
    }
}

static void tell(void *arg) {
    (void)arg;
    printf("press some keys\n");
    for (;;) {
        int8u_t code;
        eos_receive_message(&codes, &code, 0);
        if (code == ESCAPE) eos_exit(0);
        if (code != PREFIX) printf("key %d is %s\n", code & ~RELEASED, code & RELEASED ? "up" : "down");
    }
}

void eos_user_main(void) {
    eos_init_mqueue(&codes, ring, sizeof ring, 1, FIFO);
    eos_create_task(&task, stack, sizeof stack, tell, NULL, 10);
    eos_set_interrupt_handler(LINE, on_key, NULL);
    eos_enable_irq_line(LINE);
    /* A byte that is already there would hold back the next interrupt. */
    on_key(LINE, NULL);
}
