/* The kernel acknowledges each interrupt, and the handler's own acknowledgement does no harm. */
#include "../pc.h"

static volatile unsigned heard;

HANDLER(hears) {
    answer_clock();
    if (heard++ % 2) eos_ack_irq(irq), hal_ack_irq(irq);
}

static void check(void (*open)(int32u_t), void (*mask)(int32u_t)) {
    heard = 0;
    spin_until(now() + 2);
    CHECK_EQUAL(heard, 0);
    open(CLOCK_LINE);
    spin_until(now() + 2);
    mask(CLOCK_LINE);
    CHECK(heard >= 20 && heard <= 22);
}

TASK(tester) {
    /* All but the timer's line and the one that joins the controllers. */
    CHECK_EQUAL(in(FIRST_PIC + 1) | 0x05, 0xFF);
    CHECK_EQUAL(in(SECOND_PIC + 1), 0xFF);
    check(eos_enable_irq_line, eos_disable_irq_line);
    check(hal_enable_irq_line, hal_disable_irq_line);
    check(eos_enable_irq_line, eos_disable_irq_line);
    pass();
}

void eos_user_main(void) {
    eos_set_interrupt_handler(CLOCK_LINE, hears, NULL);
    start_clock();
    spawn(tester, NULL, 10);
}
