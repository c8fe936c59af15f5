#include "../check.h"

static int handled;

HANDLER(handles) {
    CHECK_EQUAL(irq, arg);
    CHECK_EQUAL(eos_get_irq(), irq);
    CHECK_EQUAL(hal_get_irq(), irq);
    handled++;
}

TASK(tester) {
    static const int8s_t refused[] = {IRQ_INTERVAL_TIMER0, -1, 16, 127, -128};
    for (int i = 0; i < 5; i++) {
        CHECK_EQUAL(eos_set_interrupt_handler(refused[i], handles, NULL), -1);
        CHECK_EQUAL(eos_get_interrupt_handler(refused[i]), NULL);
    }
    for (int line = 1; line <= 15; line++) {
        CHECK_EQUAL(eos_get_interrupt_handler(line), NULL);
        CHECK_EQUAL(eos_set_interrupt_handler(line, handles, (void *)line), 0);
        CHECK_EQUAL(eos_get_interrupt_handler(line), handles);
    }
    /* Raised like this, 7 and 15 would be spurious. */
    RAISE(1); RAISE(2); RAISE(3); RAISE(4); RAISE(5); RAISE(6);
    RAISE(8); RAISE(9); RAISE(10); RAISE(11); RAISE(12); RAISE(13); RAISE(14);
    CHECK_EQUAL(handled, 13);
    CHECK(eos_get_irq() == -1 && hal_get_irq() == -1);

    CHECK_EQUAL(eos_set_interrupt_handler(5, NULL, NULL), 0);
    CHECK_EQUAL(eos_get_interrupt_handler(5), NULL);
    RAISE(5);
    CHECK_EQUAL(handled, 13);
    pass();
}

void eos_user_main(void) {
    CHECK_EQUAL(eos_get_irq(), -1);
    spawn(tester, NULL, 10);
}
