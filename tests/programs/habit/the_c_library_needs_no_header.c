/* With -fbuiltin, gcc turns some calls of printf into putchar and puts. */
// cflags: -Os
// cflags: -O2 -fbuiltin
// prints: A\nline\ntext -1 c 0x10 4294967295 7 000042 ab\n ... fresh 0\n
#include <core/eos.h>

void eos_user_main() {
    printf("A");
    printf("\n");
    printf("line\n");
    printf("%s %d %c %p %u %lu %06lu %.*s\n", "text", -1, 'c', (void *)16, -1, 7ul, 42ul, 2, "abc");
    volatile int *numbers = malloc(400);
    printf("fresh %d\n", numbers[0] | numbers[99]);
}
