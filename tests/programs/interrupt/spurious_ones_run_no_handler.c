/* Line 7 gets no acknowledgement, and line 15 one for the first controller only. */
#include "../pc.h"

HANDLER(handles) { note("handled "); }

/* Takes the most urgent request into service, so that an acknowledgement would show. */
static void poll(int16u_t pic) {
    out(pic, 0x0C);
    in(pic);
}

TASK(tester) {
    eos_disable_interrupt();
    eos_enable_irq_line(CLOCK_LINE);
    start_clock();
    while (!(requested(FIRST_PIC) & 0x04)) {}
    poll(FIRST_PIC);
    poll(SECOND_PIC);

    RAISE(7);
    CHECK_EQUAL(in_service(FIRST_PIC), 0x04);
    CHECK_EQUAL(in_service(SECOND_PIC), 0x01);
    RAISE(15);
    CHECK_EQUAL(in_service(FIRST_PIC), 0);
    CHECK_EQUAL(in_service(SECOND_PIC), 0x01);
    CHECK_NOTES("");
    pass();
}

void eos_user_main(void) {
    eos_set_interrupt_handler(7, handles, NULL);
    eos_set_interrupt_handler(15, handles, NULL);
    spawn(tester, NULL, 10);
}
