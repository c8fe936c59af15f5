/* Linked with a test program when it is built for the host. */
#include <stdio.h>
#include <unistd.h>

/* As on eOS, both streams go to one place, in the order of the calls. */
__attribute__((constructor(101))) static void join_streams(void) {
    setvbuf(stdout, NULL, _IONBF, 0);
    dup2(STDOUT_FILENO, STDERR_FILENO);
}

/* A program has either this or a main of its own. */
__attribute__((weak)) void eos_user_main(void);

__attribute__((weak)) int main(void) {
    eos_user_main();
}
