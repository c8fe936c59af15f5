/* Equal tasks, a more urgent one and an alarm each print 256 bytes at a time, in several pieces. */
// flags: --hz 2000 --ticks 0
// bars: 150 of 255
// prints: eos: finished
#include "../check.h"

static eos_alarm_t alarm;

static void print_bar(char letter) {
    char part[86] = "";
    memset(part, letter, 85);
    printf("%s%s%s\n", part, part, part);
}

TASK(prints) {
    for (int i = 0; i < 30; i++) {
        print_bar(*(char *)arg);
        if (*(char *)arg == 'u') eos_sleep(3);
    }
}

ALARM(rings) {
    static int rung;
    print_bar('!');
    if (++rung < 30) eos_set_alarm(eos_get_system_timer(), &alarm, 5, rings, NULL);
}

void eos_user_main(void) {
    rings(NULL);
    spawn(prints, "a", 10);
    spawn(prints, "b", 10);
    spawn(prints, "c", 10);
    spawn(prints, "u", 5);
}
