/* The first PRINT of a tick has a heading, on a line of its own. Each names its file and function. */
// prints: -- tick 0 --\n[        print.c:                 eos_user_main] one\n[        print.c:                        prints] 2\nplain\n-- tick 3 --\n[        print.c:                        prints] unfinished\n-- tick 4 --\n[        print.c:a_function_with_a_name_too_long_to_fit] 100%\n
// never: tick 1
#include "../check.h"

static void a_function_with_a_name_too_long_to_fit(void) { PRINT("100%%\n"); }

TASK(prints) {
    PRINT("%d\n", 2);
    eos_sleep(1);
    printf("plain\n");
    eos_sleep(2);
    PRINT("unfinished");
    eos_sleep(1);
    a_function_with_a_name_too_long_to_fit();
}

void eos_user_main(void) {
    PRINT("one\n");
    spawn(prints, NULL, 10);
}
